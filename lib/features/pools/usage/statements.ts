import { z } from "zod";
import { groupBy, sum } from "@/lib/base/values/collections";

const Figures = z.object({
  sql: z.string().describe("With a ? in place of every value"),
  count: z.number(),
  totalMs: z.number(),
  maxMs: z.number(),
});

export const Statements = z.object({
  dropped: z.number(),
  statements: z.array(Figures.extend({ callSites: z.record(z.string(), z.number()) })).max(2_000),
});

export const StatementView = Figures.extend({
  callSites: z
    .array(z.string())
    .describe("The application's methods that ran it, from sampled stacks, the most frequent first"),
});
export type StatementView = z.infer<typeof StatementView>;

/** The statements of several nodes as one list, the one with the most time first. */
export function mergeStatements(nodes: z.infer<typeof Statements>[]): StatementView[] {
  return groupBy(
    nodes.flatMap(({ statements }) => statements),
    ({ sql }) => sql,
  )
    .map((runs) => ({
      sql: runs[0].sql,
      count: sum(runs, ({ count }) => count),
      totalMs: sum(runs, ({ totalMs }) => totalMs),
      maxMs: Math.max(...runs.map(({ maxMs }) => maxMs)),
      callSites: groupBy(
        runs.flatMap(({ callSites }) => Object.entries(callSites)),
        ([site]) => site,
      )
        .map((samples) => ({ site: samples[0][0], samples: sum(samples, ([, count]) => count) }))
        .sort((one, other) => other.samples - one.samples)
        .map(({ site }) => site),
    }))
    .sort((one, other) => other.totalMs - one.totalMs);
}
