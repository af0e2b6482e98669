import type { FeatureAlerts } from "@/lib/core/alerts/rule";
import { gauge, type Sample, samplesOf } from "@/lib/core/history/metric";
import { cacheProbe, type PolledCache } from "./probe";

const DERIVED = {
  hitRate: gauge("cache_hit_rate", "The share of recent look-ups that the cache answered, from 0 to 1"),
  drop: gauge("cache_hit_rate_drop", "The hit rate since the node started, less the recent one"),
};

/** With fewer look-ups than this, a few misses would pass for a fall. */
const LEAST_LOOKUPS_PER_SECOND = 1;

export const cacheAlerts: FeatureAlerts = {
  rules: [
    { name: "Hit rate fallen", metric: DERIVED.drop.name, above: 0.2, for: "5m" },
    { name: "Stale entries", finding: "cache.stale", for: "1m" },
  ],
  samples(node) {
    const reading = node.read(cacheProbe);
    return reading.state === "fresh" ? reading.value.flatMap(hitRateSamples) : [];
  },
};

export function hitRateSamples({
  unit,
  entity,
  hits,
  misses,
  recent,
}: Pick<PolledCache, "unit" | "entity" | "hits" | "misses" | "recent">): Sample[] {
  const lookups = recent.hits + recent.misses;
  if (hits === null || misses === null || !(lookups / recent.seconds >= LEAST_LOOKUPS_PER_SECOND)) return [];
  const hitRate = recent.hits / lookups;
  return samplesOf(DERIVED, { hitRate, drop: hits / (hits + misses) - hitRate }, { unit, entity });
}
