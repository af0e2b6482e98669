import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { cacheAlerts } from "./alerts";
import { configureCache } from "./configure";
import { invalidateCache, refreshEntity } from "./entries";
import { cacheFindings } from "./findings";
import { inspectionEndpoints } from "./inspection";
import { cacheProbe } from "./probe";
import { clearQueryCache, queryCacheEndpoint, queryCacheProbe } from "./query-caches";
import { revealEntry } from "./reveal";
import { scheduledChecks, scheduleEndpoints } from "./schedule";
import { verifyCache } from "./verify";
import { CacheView, cachesOf } from "./view";

export const caches = {
  probes: [cacheProbe, queryCacheProbe],
  actions: [configureCache, refreshEntity, invalidateCache, verifyCache, revealEntry, clearQueryCache],
  jobs: [scheduledChecks],
  findings: (nodes) => cacheFindings(cachesOf(nodes)),
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/caches",
      summary: "Each entity's cache, for the app and for each node",
      role: "viewer",
      response: surveyed(CacheView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: cachesOf(nodes),
          sources: sourcesOf(nodes, cacheProbe),
        })),
    }),
    ...inspectionEndpoints,
    ...scheduleEndpoints,
    queryCacheEndpoint,
  ],
  alerts: cacheAlerts,
} as const satisfies Feature;
