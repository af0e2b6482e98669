import { err } from "neverthrow";
import { z } from "zod";
import { poll } from "../collector/poll";
import { regularProbesOf } from "../feature";
import type { Services } from "../services";
import { connect, type StoredAddress } from "./connect";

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
export async function testConnection({ vault, features }: Services, address: StoredAddress): Promise<ConnectionTest> {
  const probes = regularProbesOf(features);
  const jvm = connect(vault, address);
  const result = jvm.isOk() ? await poll(jvm.value, probes, {}, { now: Date.now(), maxGapMs: 0 }) : err(jvm.error);
  if (result.isErr()) return { reachable: false, cause: result.error.reason };

  const { agent, readings } = result.value;
  const subjects = probes.map((probe) => {
    const { last, problem } = readings[probe.name] ?? {};
    const detail = last ? probe.summarize(last.value) : (problem?.reason ?? "");
    return { name: probe.name, title: probe.title, found: last !== undefined, detail };
  });
  return { reachable: true, agent, subjects };
}
