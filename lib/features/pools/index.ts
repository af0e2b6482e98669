import { endpoint } from "@/lib/engine/contracts/endpoint";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { loadAdjustments } from "@/lib/services/desired-settings/adjustments";
import { poolFindings } from "./findings";
import { poolProbe } from "./probe";
import { resizePool } from "./resize";
import { PoolView, poolsOf } from "./view";

export const pools = {
  probes: [poolProbe],
  actions: [resizePool],
  findings: async (nodes, { db }) => poolFindings(poolsOf(nodes, await loadAdjustments(db, nodes, resizePool.kind))),
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/pools",
      summary: "Each connection pool, for the app and for each node",
      role: "viewer",
      response: listWithSources(PoolView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map(async (nodes) => ({
          items: poolsOf(nodes, await loadAdjustments(services.db, nodes, resizePool.kind)),
          sources: sourcesOf(nodes, poolProbe),
        })),
    }),
  ],
  alertRules: [{ name: "Pool saturated", finding: "pool.saturated", for: "1m", severity: "critical" }],
} as const satisfies Feature;
