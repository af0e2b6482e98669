import { distinct, extended } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { emitSamples, gathered, type SampleSink } from "@/lib/engine/readings/metric";
import type { Previous, Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { knownEntries, withAddedFields } from "@/lib/protocols/connector/unknown-fields";
import { CACHE_METRICS, hitRateSamples } from "./metrics";
import type { Cache, Check } from "./model/cache";
import { type WithTraffic, withRecentTraffic } from "./model/traffic";
import { readCaches } from "./read";
import { verdictOf } from "./staleness/verdict";

/** `verdict` is the latest check that ran to its end, while that is recent enough to describe the cache. */
export type PolledCache = WithTraffic<Cache> & { verdict: Check | null };

export const cacheProbe: Probe<PolledCache[]> = {
  name: "caches",
  title: "Entity caches",
  read: (jvm, previous) =>
    readCaches(jvm).map((caches) => withVerdicts(withRecentTraffic(caches, ["unit", "class"], previous), previous)),
  upgrade: withAddedFields,
  summarize: (caches) => {
    const units = counted(distinct(caches.map(({ unit }) => unit)).length, "unit");
    const stock = caches.some(({ connector }) => !connector) ? ", without the connector" : "";
    return `${counted(caches.length, "entity", "entities")} in ${units}${stock}`;
  },
  metrics: Object.values(CACHE_METRICS),
  samples: (caches) => gathered((sink) => emitCacheSamples(caches, sink)),
  emitSamples: emitCacheSamples,
  derivedSamples: (caches) => caches.flatMap(hitRateSamples),
};

function emitCacheSamples(caches: PolledCache[], sink: SampleSink): void {
  for (const cache of caches) {
    const { unit, entity, hits, misses, lockFailures, verdict } = cache;
    const values = { hits, misses, entries: knownEntries(cache), lockFailures, stale: verdict?.stale ?? null };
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
