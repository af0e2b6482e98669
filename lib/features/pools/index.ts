import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { sum } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { endpoint, list, PageSize } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { freshRowsOf, listWithSources, Source, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { loadAdjustments } from "@/lib/services/desired-settings/adjustments";
import { analysisProbe, readDemand } from "./analysis/probe";
import { adviceFor, comparisonsFor, Sizing } from "./analysis/sizing";
import { poolFindings } from "./findings";
import { poolProbe } from "./probe";
import { askPool, capablePool } from "./providers/data-source";
import { readPools } from "./read";
import { resizePool } from "./resize";
import { listSaturations, pruneSaturations, SaturationView } from "./usage/saturations";
import { Holders, HolderView } from "./usage/schema";
import { mergeStatements, Statements, StatementView } from "./usage/statements";
import { PoolView, poolsOf } from "./view";

function requirePool(jvm: Jvm, name: string, capability: Parameters<typeof capablePool>[2]): Reply<unknown> {
  return readPools(jvm).andThen((pools) => capablePool(pools, name, capability));
}

export const pools = {
  probes: [poolProbe, analysisProbe],
  actions: [resizePool],
  findings: poolFindings,
  prune: pruneSaturations,
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/pools",
      summary: "Each connection pool, for the app and for each node",
      role: "viewer",
      shared: true,
      response: listWithSources(PoolView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map(async (nodes) => ({
          items: poolsOf(nodes, await loadAdjustments(services.db, nodes, resizePool.kind)),
          sources: sourcesOf(nodes, poolProbe),
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/pools/{pool}/holders",
      summary: "Who has each borrowed connection now, the oldest first",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(HolderView.extend({ node: z.string() })).extend({
        unlisted: z
          .number()
          .describe(
            "Connections in use that were borrowed before the pool was watched, or are beyond a node's 200 oldest",
          ),
      }),
      handle: ({ services, params: { app, pool }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["holders", pool],
          read: (jvm) => requirePool(jvm, pool, "pool.borrows").andThen(() => askPool(jvm, pool, "holders", Holders)),
        }).map(({ items, sources }) => ({
          items: items
            .flatMap(({ node, holders }) => holders.map((holder) => ({ ...holder, node })))
            .sort((one, other) => other.heldMs - one.heldMs),
          unlisted: sum(items, ({ active, holders }) => Math.max(0, active - holders.length)),
          sources,
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/pools/{pool}/saturations",
      summary: "Who held the connections each time that the pool ran out, the latest first",
      role: "viewer",
      query: z.object({ node: text(100).optional(), limit: PageSize }),
      response: list(SaturationView),
      handle: ({ services, params: { app, pool }, query }) =>
        loadApp(services, app).map(async () => ({ items: await listSaturations(services.db, app, pool, query) })),
    }),
    endpoint({
      route: "GET /apps/{app}/pools/{pool}/statements",
      summary:
        "The statements that ran on the pool's connections, summed over the nodes, the one with the most time first",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(StatementView).extend({
        dropped: z
          .number()
          .describe("Statements dropped from the statistics. Each node drops rare and quick ones first"),
      }),
      handle: ({ services, params: { app, pool }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["statements", pool],
          read: (jvm) =>
            requirePool(jvm, pool, "pool.statements").andThen(() => askPool(jvm, pool, "statements", Statements)),
        }).map(({ items, sources }) => ({
          items: mergeStatements(items),
          dropped: sum(items, ({ dropped }) => dropped),
          sources,
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/pools/{pool}/sizing",
      summary: "The maximum that the measured demand calls for, and how the last resize turned out",
      role: "viewer",
      query: AskQuery,
      response: Sizing.extend({ sources: z.array(Source) }),
      handle: ({ services, params: { app, pool }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["demand", pool],
          read: (jvm) => requirePool(jvm, pool, "pool.borrows").andThen(() => readDemand(jvm, pool)),
        }).andThen(({ items, sources }) =>
          loadApp(services, app).map(async (nodes) => ({
            advice: adviceFor(pool, items, freshRowsOf(nodes, poolProbe)),
            comparisons: await comparisonsFor(services.db, app, pool, items),
            sources,
          })),
        ),
    }),
  ],
  alertRules: [
    { name: "Pool saturated", finding: "pool.saturated", for: "1m", severity: "critical" },
    { name: "Pool time-outs", metric: "pool_timeouts_total", above: 0, for: "0s", severity: "critical" },
    { name: "Connections held too long", finding: "pool.long-held", for: "10s", severity: "warning" },
  ],
} as const satisfies Feature;
