import { counter, gauge, type Labels, type SampleSink } from "@/lib/engine/readings/metric";
import type { Cache } from "./model/cache";
import type { WithTraffic } from "./model/traffic";

export const CACHE_METRICS = {
  hits: counter("cache_hits_total", "Lookups by id or key that the cache answered"),
  misses: counter("cache_misses_total", "Lookups by id or key that the cache could not answer"),
  entries: gauge("cache_entries", "Objects in the cache"),
  stale: gauge("cache_stale_entries", "Stale objects that the latest check found, for an hour after it"),
  missSeconds: gauge(
    "cache_miss_duration_seconds",
    "The mean time that an application's cache waited for its recent misses",
  ),
  lockFailures: counter("optimistic_lock_failures_total", "Writes refused because the row had changed"),
};

export const QUERY_CACHE_METRICS = {
  hits: counter("query_cache_hits_total", "Runs of a query that its results cache answered"),
  misses: counter("query_cache_misses_total", "Runs of a query that went to the database"),
};

export const HIT_RATE_METRICS = {
  hitRate: gauge("cache_hit_rate", "The share of recent lookups that the cache answered, from 0 to 1"),
  drop: gauge("cache_hit_rate_drop", "The hit rate since the node started, less the recent one"),
};

/** With fewer lookups than this, a few misses would look like a drop. */
export const MIN_LOOKUPS_PER_SECOND = 1;

export function emitHitRates(
  sink: SampleSink,
  { hits, misses, recent }: Pick<WithTraffic<Cache>, "hits" | "misses" | "recent">,
  labels: Labels,
): void {
  const lookups = recent.hits + recent.misses;
  if (hits === null || misses === null || !(lookups / recent.seconds >= MIN_LOOKUPS_PER_SECOND)) return;
  const hitRate = recent.hits / lookups;
  sink(HIT_RATE_METRICS.hitRate, labels, hitRate);
  sink(HIT_RATE_METRICS.drop, labels, hits / (hits + misses) - hitRate);
}
