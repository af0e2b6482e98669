import { counter, gauge } from "@/lib/core/history/metric";

export const CACHE_METRICS = {
  hits: counter("cache_hits_total", "Look-ups by id that the shared cache answered"),
  misses: counter("cache_misses_total", "Look-ups by id that went to the database"),
  entries: gauge("cache_entries", "Objects in the cache"),
  stale: gauge("cache_stale_entries", "Stale objects that the latest check found, for an hour after it"),
  lockFailures: counter("optimistic_lock_failures_total", "Writes refused because the row had changed"),
};

export const QUERY_CACHE_METRICS = {
  hits: counter("query_cache_hits_total", "Runs of a query that its results cache answered"),
  misses: counter("query_cache_misses_total", "Runs of a query that went to the database"),
};
