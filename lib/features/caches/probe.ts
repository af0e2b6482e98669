import { distinct, extended } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { emitSamples, gathered, type SampleSink } from "@/lib/engine/readings/metric";
import type { Previous, Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { knownEntries, withAddedFields } from "@/lib/protocols/connector/unknown-fields";
import { CACHE_METRICS, hitRateSamples } from "./metrics";
import type { Cache, Check } from "./model/cache";
import { isApplicationCache } from "./model/capabilities";
import { type WithTraffic, withRecentTraffic } from "./model/traffic";
import { readCaches } from "./read";
import { verdictOf } from "./staleness/verdict";

/** `verdict` is the latest check that ran to its end, while that is recent enough to describe the cache. */
export type PolledCache = WithTraffic<Cache> & { verdict: Check | null };

export const cacheProbe: Probe<PolledCache[]> = {
  name: "caches",
  title: "Caches",
  read: (jvm, previous) =>
    readCaches(jvm).map((caches) => withVerdicts(withRecentTraffic(caches, ["unit", "class"], previous), previous)),
  upgrade: withAddedFields,
  summarize,
  metrics: Object.values(CACHE_METRICS),
  samples: (caches) => gathered((sink) => emitCacheSamples(caches, sink)),
  emitSamples: emitCacheSamples,
  derivedSamples: (caches) => caches.flatMap(hitRateSamples),
};

function summarize(caches: PolledCache[]): string {
  const entities = caches.filter((cache) => !isApplicationCache(cache));
  const own = caches.length - entities.length;
  const units = counted(distinct(entities.map(({ unit }) => unit)).length, "unit");
  const parts = [
    ...(entities.length > 0 || own === 0 ? [`${counted(entities.length, "entity", "entities")} in ${units}`] : []),
    ...(own > 0 ? [counted(own, "application cache")] : []),
  ];
  return `${parts.join(" and ")}${caches.some(({ connector }) => !connector) ? ", without the connector" : ""}`;
}

function emitCacheSamples(caches: PolledCache[], sink: SampleSink): void {
  for (const cache of caches) {
    const { unit, entity, hits, misses, lockFailures, verdict, missMs } = cache;
    const values = {
      hits,
      misses,
      entries: knownEntries(cache),
      lockFailures,
      stale: verdict?.stale ?? null,
      missSeconds: missMs == null ? null : missMs / 1000,
    };
    emitSamples(sink, CACHE_METRICS, values, { unit, entity });
  }
}

export function cacheKey({ unit, class: className }: Cache): string {
  return `${className} ${unit}`;
}

export function polledCaches(node: WatchedNode): PolledCache[] {
  const reading = node.read(cacheProbe);
  return "value" in reading ? reading.value : [];
}

function withVerdicts(caches: WithTraffic<Cache>[], previous?: Previous<PolledCache[]>): PolledCache[] {
  const earlier = new Map(
    previous?.value.filter(({ verdict }) => verdict).map((cache) => [cacheKey(cache), cache.verdict]),
  );
  return caches.map((cache) =>
    extended(cache, {
      verdict: cache.check && verdictOf(cache.check, earlier.get(cacheKey(cache)), previous?.ageMs ?? 0),
    }),
  );
}
