import { z } from "zod";
import { sum } from "@/lib/base/values/collections";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { Freshness, freshRowsOf, listWithSources, rowsOf, sourcesOf, subjectsOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { CacheLock, mergeQueries, QueryStatistic, readLocks, readQueries } from "./activity";
import { clearStatements, resetQueries } from "./clear";
import { configureUnit } from "./configure";
import { readUnitDetails, UnitDetails } from "./details";
import { unitFindings } from "./findings";
import { unitProbe } from "./probe";
import { readUnit, Unit } from "./read";
import { setupProbe } from "./setup";

const OfNode = { node: z.string() };

const UnitView = Unit.omit({ coordination: true }).extend({
  ...Freshness.shape,
  nodes: z.array(Unit.omit({ unit: true }).extend({ ...Freshness.shape, ...OfNode })),
});
export type UnitView = z.infer<typeof UnitView>;

export const units = {
  probes: [unitProbe, setupProbe],
  findings: (nodes) => unitFindings(freshRowsOf(nodes, setupProbe)),
  actions: [configureUnit, clearStatements, resetQueries],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/units",
      summary: "The persistence units that have connected",
      role: "viewer",
      shared: true,
      response: listWithSources(UnitView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: subjectsOf(rowsOf(nodes, unitProbe), ({ unit }) => unit)
            .map((subject) => ({ ...subject.counted[0], ...subject }))
            .sort((one, other) => one.unit.localeCompare(other.unit)),
          sources: sourcesOf(nodes, unitProbe),
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/units/{unit}",
      summary: "A unit's settings on each node, with secrets masked",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(UnitDetails.extend(OfNode)),
      handle: ({ services, params: { app, unit }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["unit", unit],
          read: (jvm) => readUnit(jvm, unit).andThen((found) => readUnitDetails(jvm, found)),
        }),
    }),
    endpoint({
      route: "GET /apps/{app}/units/{unit}/queries",
      summary: "The queries that reach the database, summed over the nodes, the most frequent first",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(QueryStatistic).extend({
        dropped: z
          .number()
          .describe(
            "Queries dropped from the statistics. Each node keeps a limited number, and drops rare and quick ones first",
          ),
      }),
      handle: ({ services, params: { app, unit }, query }) =>
        askNodes(services, { ...query, app, key: ["queries", unit], read: (jvm) => readQueries(jvm, unit) }).map(
          ({ items, sources }) => ({
            items: mergeQueries(items.flatMap(({ queries }) => queries)),
            dropped: sum(items, ({ dropped }) => dropped),
            sources,
          }),
        ),
    }),
    endpoint({
      route: "GET /apps/{app}/units/{unit}/locks",
      summary: "The cache locks that are held now, with the threads that wait on them",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(CacheLock.extend(OfNode)),
      handle: ({ services, params: { app, unit }, query }) =>
        askNodes(services, { ...query, app, key: ["locks", unit], read: (jvm) => readLocks(jvm, unit) }).map(
          ({ items, sources }) => ({
            items: items.flatMap(({ node, locks }) => locks.map((lock) => ({ ...lock, node }))),
            sources,
          }),
        ),
    }),
  ],
} as const satisfies Feature;
