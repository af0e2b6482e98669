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
import { sizeFindings } from "./size-findings";
import { sizingEndpoint } from "./sizing";
import { withPrediction } from "./sizing-prediction";
import { sizingProbe } from "./sizing-probe";
import { suspectsIn } from "./suspects";
import { verifyCache } from "./verify";
import { CacheView, cachesOf } from "./view";

export const caches = {
  probes: [cacheProbe, queryCacheProbe, sizingProbe],
  actions: [withPrediction(configureCache), refreshEntity, invalidateCache, verifyCache, revealEntry, clearQueryCache],
  jobs: [scheduledChecks],
  findings: async (nodes, { history }) => {
    const views = cachesOf(nodes, suspectsIn(nodes));
    return [...cacheFindings(views), ...(await sizeFindings(views, nodes, history))];
  },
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
    sizingEndpoint,
    queryCacheEndpoint,
  ],
  alerts: cacheAlerts,
} as const satisfies Feature;
