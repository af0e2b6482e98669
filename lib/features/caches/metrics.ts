import { counter, gauge } from "@/lib/core/history/metric";

export const CACHE_METRICS = {
  hits: counter("cache_hits_total", "Look-ups by id that the shared cache answered"),
  misses: counter("cache_misses_total", "Look-ups by id that went to the database"),
  entries: gauge("cache_entries", "Objects in the cache"),
};
