import { z } from "zod";
import type { Jvm } from "@/lib/base/jolokia/jvm";
import { poll } from "@/lib/engine/collector/poll";
import type { Probe } from "@/lib/engine/readings/probe";
import { regularProbes } from "@/lib/engine/readings/probe";

export const ConnectionTest = z.discriminatedUnion("reachable", [
  z.object({ reachable: z.literal(false), cause: z.string() }),
  z.object({
    reachable: z.literal(true),
    agent: z.string(),
    subjects: z.array(z.object({ name: z.string(), title: z.string(), found: z.boolean(), detail: z.string() })),
  }),
]);
export type ConnectionTest = z.infer<typeof ConnectionTest>;

/** A poll that stores nothing, so what the test finds is just what the collector will. */
export async function testConnection(jvm: Jvm, allProbes: readonly Probe<unknown>[]): Promise<ConnectionTest> {
  const probes = regularProbes(allProbes);
  const result = await poll(jvm, probes, {}, { now: Date.now(), maxGapMs: 0 });
  if (result.isErr()) return { reachable: false, cause: result.error.reason };

  const { readings } = result.value;
  // A policy may forbid this and allow the rest.
  const agent = await jvm.ask({ type: "version" }, z.object({ agent: z.string() })).match(
    (version) => version.agent,
    () => "unknown",
  );
  const subjects = probes.map((probe) => {
    const { last, problem } = readings[probe.name] ?? {};
    const detail = last ? probe.summarize(last.value) : (problem?.reason ?? "");
    return { name: probe.name, title: probe.title, found: last !== undefined, detail };
  });
  return { reachable: true, agent, subjects };
}
