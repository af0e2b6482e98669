import { Failure } from "../../cli/system/failure";
import { Jvm } from "../../lib/base/jolokia/jvm";
import { PollCache } from "../../lib/base/jolokia/poll-cache";
import type { JvmAddress } from "../../lib/base/jolokia/transport";
import { poll } from "../../lib/engine/collector/poll";
import type { StoredReadings } from "../../lib/engine/readings/probe";
import { sizingProbe } from "../../lib/features/caches/sizing/probe";
import { probes } from "../../lib/server/features";

export interface Polled {
  series: number;
  curves: number;
}

/** Polls one node as the collector does, with every feature's probes, so each occasional one keeps its own pace. */
export function consolePoller(address: JvmAddress): () => Promise<Polled> {
  const memory = new PollCache();
  let stored: StoredReadings = {};
  return async () => {
    const result = await poll(new Jvm(address), probes, stored, { now: Date.now(), maxGapMs: Infinity }, memory);
    if (result.isErr()) throw new Failure(`A poll failed: ${result.error.reason}`);
    stored = result.value.readings;
    for (const [name, reading] of Object.entries(stored)) {
      if (reading?.problem?.unsupported === false)
        throw new Failure(`The probe ${name} failed: ${reading.problem.reason}`);
    }
    const sizing = stored[sizingProbe.name]?.last?.value as { caches: unknown[] } | undefined;
    const samples = probes.flatMap((probe) => {
      const last = stored[probe.name]?.last;
      return last ? probe.samples(last.value) : [];
    });
    return { series: samples.length, curves: sizing?.caches.length ?? 0 };
  };
}
