import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { sum } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction } from "@/lib/engine/contracts/action";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { Freshness, listWithSources, rowsOf, sourcesOf, subjectsOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import { samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { connectorBean, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { QueryCacheRow, readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import {
  IdleMs,
  knownEntries,
  Unknown,
  type UnknownField,
  unknownIn,
  unknownOverall,
  withAddedFields,
  withMostKnown,
} from "@/lib/protocols/connector/unknown-fields";
import { QUERY_CACHE_METRICS } from "./metrics";
import { CacheNameInput } from "./model/target";
import { ratesOf, type WithTraffic, withRecentTraffic } from "./model/traffic";

type QueryCache = z.infer<typeof QueryCacheRow> & {
  unit: string;
  epoch: string;
  idleMs: number | null;
  unknown: UnknownField[];
};

function readQueryCaches(jvm: Jvm): Reply<QueryCache[]> {
  return readUnitSnapshots(jvm).andThen((units) =>
    units.length > 0
      ? ok(
          units.flatMap(({ unit, epoch, cacheStore, queryCaches }) =>
            queryCaches.map((cache) => ({ ...cache, unit, epoch, unknown: unknownIn(cache, cacheStore) })),
          ),
        )
      : err(failure("unsupported", "Only the Beandeck connector reports query results caches.")),
  );
}

function keyOf({ unit, query }: QueryCache): string {
  return JSON.stringify([unit, query]);
}

export const queryCacheProbe: Probe<WithTraffic<QueryCache>[]> = {
  name: "query-caches",
  title: "Query results caches",
  read: (jvm, previous) => readQueryCaches(jvm).map((caches) => withRecentTraffic(caches, ["unit", "query"], previous)),
  upgrade: withAddedFields,
  summarize: (caches) => counted(caches.length, "cached query", "cached queries"),
  samples: (caches) =>
    caches.flatMap((cache) => samplesOf(QUERY_CACHE_METRICS, cache, { unit: cache.unit, query: cache.query })),
};

export const QueryCacheView = QueryCacheRow.extend({
  ...Freshness.shape,
  unit: z.string(),
  idleMs: IdleMs,
  unknown: Unknown,
  hitRate: z.number().nullable(),
  lookupsPerSecond: z.number().nullable(),
});
export type QueryCacheView = z.infer<typeof QueryCacheView>;

export const queryCacheEndpoint = endpoint({
  route: "GET /apps/{app}/query-caches",
  summary: "The named queries that cache their results, with the counts of all nodes",
  role: "viewer",
  shared: true,
  response: listWithSources(QueryCacheView),
  handle: ({ services, params }) =>
    loadApp(services, params.app).map((nodes) => ({
      items: subjectsOf(rowsOf(nodes, queryCacheProbe), keyOf).map(({ counted, reading, readAt }) => ({
        ...withMostKnown(counted)[0],
        unknown: unknownOverall(withMostKnown(counted)[0], counted),
        reading,
        readAt,
        entries: sum(counted, ({ entries }) => entries),
        hits: sum(counted, ({ hits }) => hits),
        misses: sum(counted, ({ misses }) => misses),
        ...ratesOf(counted.map(({ recent }) => recent)),
      })),
      sources: sourcesOf(nodes, queryCacheProbe),
    })),
});

const QueryName = z.strictObject({ query: text(500).describe("The named query"), unit: CacheNameInput.unit });

export const clearQueryCache = defineAction({
  kind: "query-cache.clear",
  summary: "Drop the cached results of a named query",
  role: "operator",
  affects: "entity",
  input: QueryName,
  title: ({ query }) => `Clear the results of ${query}`,
  preview: (jvm, name) =>
    readQueryCaches(jvm)
      .andThen((caches) => findQuery(caches, name))
      .map((cache) => ({
        target: { unit: cache.unit, query: cache.query },
        before: { results: knownEntries(cache) ?? "unknown" },
        after: { results: 0 },
        effects: ["The query's next run goes to the database."],
      })),
  apply: (jvm, { unit, query }, operationId) =>
    perform(jvm, connectorBean("Unit", { unit }), "clearQueryCache", query, operationId),
  // Traffic may fill it again at once, so the count proves nothing wrong.
  readBack: (jvm, target) =>
    readQueryCaches(jvm)
      .andThen((caches) => findQuery(caches, target))
      .map((cache) => ({ values: { results: knownEntries(cache) ?? "unknown" } })),
  receipt: (jvm, { unit }, operationId) => settleOperation(jvm, connectorBean("Unit", { unit }), operationId),
});

function findQuery(caches: QueryCache[], { query, unit }: z.infer<typeof QueryName>): Result<QueryCache, Failure> {
  const [match, ...others] = caches.filter((cache) => cache.query === query && cache.unit === (unit ?? cache.unit));
  if (match && others.length === 0) return ok(match);
  const known = listed(caches.map((cache) => `${cache.query} in ${cache.unit}`)) || "none";
  return match
    ? err(failure("invalid", `${query} is in several units. Name one with "unit".`))
    : err(failure("missing", `There is no cached query "${query}". The node has ${known}.`));
}
