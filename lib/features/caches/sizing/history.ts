import { sum } from "@/lib/base/values/collections";
import type { HistoryStore } from "@/lib/engine/contracts/history-store";
import { type Metric, seriesKey } from "@/lib/engine/readings/metric";
import { CACHE_METRICS } from "../metrics";

/** The entities that share one cache. Each counts its own lookups. */
export interface Hierarchy {
  unit: string;
  members: string[];
}

export interface Traffic {
  hitRate: number;
  missesPerSecond: number;
}

export function keysOf(metric: Metric, { unit, members }: Hierarchy): string[] {
  return members.map((entity) => seriesKey(metric, { unit, entity }));
}

/** What some nodes measured between two times, or null if they had no lookups. */
export async function trafficBetween(
  history: HistoryStore,
  nodeIds: number[],
  cache: Hierarchy,
  from: number,
  to: number,
): Promise<Traffic | null> {
  const hitKeys = keysOf(CACHE_METRICS.hits, cache);
  const keys = [...hitKeys, ...keysOf(CACHE_METRICS.misses, cache)];
  const { points } = await history.read({ nodeIds, keys, from, to, stepMs: Math.max(1, Math.ceil(to - from)) });
  const all = sum(points, ({ mean }) => mean);
  const hits = sum(points, ({ key, mean }) => (hitKeys.includes(key) ? mean : 0));
  return all > 0 ? { hitRate: hits / all, missesPerSecond: all - hits } : null;
}
