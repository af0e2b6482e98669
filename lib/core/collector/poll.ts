import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { toSeries } from "../history/metric";
import { type Failure, isSilence } from "../jolokia/failure";
import type { Jvm } from "../jolokia/jvm";
import type { Probe, StoredReading, StoredReadings } from "./probe";

export interface Poll {
  /** Jolokia's version. */
  agent: string;
  readings: StoredReadings;
  series: Map<string, number>;
}

/**
 * Reads every probe from one JVM. A probe that fails costs only its own reading.
 * Counters become rates only against a reading younger than `maxGapMs`, so an outage stays a gap on the chart.
 */
export async function poll(
  jvm: Jvm,
  probes: readonly Probe<unknown>[],
  stored: StoredReadings,
  { now, maxGapMs }: { now: number; maxGapMs: number },
): Promise<Result<Poll, Failure>> {
  const series = new Map<string, number>();

  async function read(probe: Probe<unknown>): Promise<[string, StoredReading]> {
    const last = stored[probe.name]?.last;
    const previous = last && { value: last.value, ageMs: now - last.at };
    const result = await probe.read(jvm, previous);
    if (result.isErr()) {
      const problem = { unsupported: result.error.kind === "unsupported", reason: result.error.reason };
      return [probe.name, problem.unsupported ? { problem } : { last, problem }];
    }
    const baseline =
      previous && previous.ageMs <= maxGapMs ? { ...previous, value: probe.samples(previous.value) } : undefined;
    for (const [key, value] of toSeries(probe.samples(result.value), baseline)) series.set(key, value);
    return [probe.name, { last: { value: result.value, at: now } }];
  }

  const [version, ...readings] = await Promise.all([
    jvm.ask({ type: "version" }, z.object({ agent: z.string() })),
    ...probes.map(read),
  ]);
  // A policy may forbid `version` and allow the rest, so only silence fails the poll.
  if (version.isErr() && isSilence(version.error)) return err(version.error);
  return ok({
    agent: version.map(({ agent }) => agent).unwrapOr("unknown"),
    readings: Object.fromEntries(readings),
    series,
  });
}
