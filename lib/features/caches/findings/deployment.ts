import { formatPercent } from "@/lib/base/values/words";
import { type Means, sinceDeployment } from "@/lib/services/deployments/compare";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { CACHE_METRICS, MIN_LOOKUPS_PER_SECOND } from "../metrics";

defineFindingKinds("cache", ["worse-since-deployment"]);

const MIN_DROP = 0.1;

export const cacheDeploymentFindings = sinceDeployment({
  metrics: { hits: CACHE_METRICS.hits, misses: CACHE_METRICS.misses },
  judge(before, after, { entity }) {
    const [was, is] = [hitRateOf(before), hitRateOf(after)];
    if (was === undefined || is === undefined || was - is < MIN_DROP) return undefined;
    return {
      kind: "cache.worse-since-deployment",
      severity: "warning",
      title: `The hit rate of ${entity} has fallen since the deployment`,
      evidence: `It was ${formatPercent(was)} before the deployment, and is ${formatPercent(is)} now.`,
    };
  },
});

function hitRateOf({ hits, misses }: Means<"hits" | "misses">): number | undefined {
  if (hits === undefined || misses === undefined || hits + misses < MIN_LOOKUPS_PER_SECOND) return undefined;
  return hits / (hits + misses);
}
