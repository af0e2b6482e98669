import type { Previous, Probe } from "@/lib/core/collector/probe";
import { samplesOf } from "@/lib/core/history/metric";
import { distinct } from "@/lib/core/values/collections";
import { counted } from "@/lib/core/values/words";
import { CACHE_METRICS } from "./metrics";
import { type Cache, readCaches } from "./read";
import { advance, NO_TRAFFIC, type RecentTraffic } from "./traffic";

export type PolledCache = Cache & { recent: RecentTraffic };

/** Look-ups counted over a longer gap than this are not recent. */
const LONGEST_GAP_MS = 10 * 60_000;

export const cacheProbe: Probe<PolledCache[]> = {
  name: "caches",
  title: "Entity caches",
  read: (jvm, previous) => readCaches(jvm).map((caches) => withRecentTraffic(caches, previous)),
  summarize: (caches) =>
    `${counted(caches.length, "entity", "entities")} in ${counted(distinct(caches.map(({ unit }) => unit)).length, "unit")}`,
  samples: (caches) =>
    caches.flatMap((cache) => samplesOf(CACHE_METRICS, cache, { unit: cache.unit, entity: cache.entity })),
};

export function cacheKey({ unit, class: className }: Cache): string {
  return JSON.stringify([unit, className]);
}

export function withRecentTraffic(caches: Cache[], previous?: Previous<PolledCache[]>): PolledCache[] {
  const earlier = new Map(previous?.value.map((cache) => [cacheKey(cache), cache]));
  return caches.map((cache) => {
    const before = earlier.get(cacheKey(cache));
    const continues =
      previous &&
      before &&
      previous.ageMs < LONGEST_GAP_MS &&
      before.epoch === cache.epoch &&
      before.hits <= cache.hits &&
      before.misses <= cache.misses;
    return { ...cache, recent: continues ? advance(before.recent, before, cache, previous.ageMs) : NO_TRAFFIC };
  });
}
