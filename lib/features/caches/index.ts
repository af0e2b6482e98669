import type { Feature } from "@/lib/features/feature";
import { configureCache } from "./actions/configure";
import { refreshEntity } from "./actions/entries";
import { invalidateCache } from "./actions/invalidate";
import { revealEntry } from "./actions/reveal";
import { verifyCache } from "./actions/verify";
import { dropDeadKeys } from "./dead-keys";
import { detectCacheProblems } from "./findings/all";
import { inspectionEndpoints } from "./inspection";
import { listEndpoint } from "./list";
import { HIT_RATE_METRICS } from "./metrics";
import { cacheProbe } from "./probe";
import { clearQueryCache, queryCacheEndpoint, queryCacheProbe } from "./query-caches";
import { sizingEndpoint } from "./sizing/endpoint";
import { withPrediction } from "./sizing/prediction";
import { sizingProbe } from "./sizing/probe";
import { adviceEndpoint } from "./sizing/ranking";
import { scheduledChecks, scheduleEndpoints } from "./staleness/schedule";

export const caches = {
  probes: [cacheProbe, queryCacheProbe, sizingProbe],
  actions: [
    withPrediction(configureCache),
    refreshEntity,
    invalidateCache,
    verifyCache,
    revealEntry,
    dropDeadKeys,
    clearQueryCache,
  ],
  jobs: [scheduledChecks],
  findings: detectCacheProblems,
  endpoints: [
    listEndpoint,
    ...inspectionEndpoints,
    ...scheduleEndpoints,
    sizingEndpoint,
    adviceEndpoint,
    queryCacheEndpoint,
  ],
  alertRules: [
    { name: "Hit rate fallen", metric: HIT_RATE_METRICS.drop.name, above: 0.2, for: "5m" },
    { name: "Stale entries", finding: "cache.stale", for: "1m" },
  ],
} as const satisfies Feature;
