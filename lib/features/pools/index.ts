import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { poolAlerts } from "./alerts";
import { poolFindings } from "./findings";
import { poolProbe } from "./probe";
import { resizePool } from "./resize";
import { PoolView, poolsOf } from "./view";

export const pools = {
  probes: [poolProbe],
  actions: [resizePool],
  findings: (nodes) => poolFindings(poolsOf(nodes)),
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/pools",
      summary: "Each connection pool, for the app and for each node",
      role: "viewer",
      response: surveyed(PoolView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({ items: poolsOf(nodes), sources: sourcesOf(nodes, poolProbe) })),
    }),
  ],
  alerts: poolAlerts,
} as const satisfies Feature;
