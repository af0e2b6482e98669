import { z } from "zod";
import { poll } from "../collector/poll";
import { type Feature, regularProbesOf } from "../feature";
import type { Jvm } from "../jolokia/jvm";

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
export async function testConnection(jvm: Jvm, features: readonly Feature[]): Promise<ConnectionTest> {
  const probes = regularProbesOf(features);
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
