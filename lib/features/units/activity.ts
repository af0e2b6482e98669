import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy, sum } from "@/lib/base/values/collections";
import { queryJson } from "@/lib/protocols/connector/operations";
import { readCapableUnit, unitBean } from "./read";

// What a unit is busy with: its queries, and the threads that wait on its cache locks.

export const QueryStatistic = z.object({
  sql: z.string().describe("With a ? in place of every value"),
  name: z.string().nullable(),
  entity: z.string().nullable(),
  relation: z.string().nullable().default(null).describe("The relation that it loads, such as Book.author"),
  count: z.number(),
  totalMs: z.number(),
  maxMs: z.number(),
});
export type QueryStatistic = z.infer<typeof QueryStatistic>;

const Queries = z.object({ dropped: z.number(), queries: z.array(QueryStatistic) });

export function readQueries(jvm: Jvm, name: string): Reply<z.infer<typeof Queries>> {
  return readCapableUnit(jvm, name, "unit.queries", "Counting queries").andThen((unit) =>
    queryJson(jvm, Queries, unitBean(unit), "queries"),
  );
}

/** The statistics of several nodes as one list, the most frequent first. */
export function mergeQueries(queries: QueryStatistic[]): QueryStatistic[] {
  return groupBy(queries, ({ sql, name, entity, relation }) => JSON.stringify([sql, name, entity, relation]))
    .map((runs) => ({
      ...runs[0],
      count: sum(runs, ({ count }) => count),
      totalMs: sum(runs, ({ totalMs }) => totalMs),
      maxMs: Math.max(...runs.map(({ maxMs }) => maxMs)),
    }))
    .sort((one, other) => other.count - one.count);
}

export const CacheLock = z.object({
  entity: z.string(),
  id: z.string(),
  holder: z.string().nullable().describe("The thread's name"),
  waiters: z.array(z.string()),
});
export type CacheLock = z.infer<typeof CacheLock>;

const Locks = z.object({ locks: z.array(CacheLock) });

export function readLocks(jvm: Jvm, name: string): Reply<z.infer<typeof Locks>> {
  return readCapableUnit(jvm, name, "unit.locks", "Listing cache locks").andThen((unit) =>
    queryJson(jvm, Locks, unitBean(unit), "locks"),
  );
}
