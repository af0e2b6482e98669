import { distinct } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { type OnNode, rowsWithin } from "@/lib/engine/fleet/combine";
import { gathered, type Labels, type SampleSink } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { knows, withAddedFields } from "@/lib/protocols/connector/unknown-fields";
import { CACHE_METRICS, emitHitRates } from "./metrics";
import { isApplicationCache } from "./model/capabilities";
import { continueTable } from "./model/continue-table";
import { type CacheDefinition, type CacheTable, cachesIn, countersAt, type PolledCache, tableOf } from "./model/table";
import { readCacheTable } from "./read";

export const cacheProbe: Probe<CacheTable> = {
  name: "caches",
  title: "Caches",
  read: (jvm, previous) => readCacheTable(jvm).map((table) => continueTable(table, previous)),
  upgrade: (stored) => (Array.isArray(stored) ? tableOf(withAddedFields<PolledCache>(stored)) : stored),
  summarize,
  metrics: Object.values(CACHE_METRICS),
  samples: (table) => gathered((sink) => emitCacheSamples(table, sink)),
  emitSamples: emitCacheSamples,
  derivedSamples: (table) =>
    gathered((sink) => {
      for (const [index, labels] of labelsOf(table).entries()) emitHitRates(sink, countersAt(table, index), labels);
    }),
};

export function polledCaches(node: WatchedNode, isWanted?: (cache: CacheDefinition) => boolean): PolledCache[] {
  const reading = node.read(cacheProbe);
  return "value" in reading ? cachesIn(reading.value, isWanted) : [];
}

export function cachesOnNodes(
  nodes: readonly WatchedNode[],
  isWanted?: (cache: CacheDefinition) => boolean,
): OnNode<PolledCache>[] {
  return rowsWithin(nodes, cacheProbe, (table) => cachesIn(table, isWanted));
}

function summarize({ constant: caches }: CacheTable): string {
  const entities = caches.filter((cache) => !isApplicationCache(cache));
  const own = caches.length - entities.length;
  const units = counted(distinct(entities.map(({ unit }) => unit)).length, "unit");
  const parts = [
    ...(entities.length > 0 || own === 0 ? [`${counted(entities.length, "entity", "entities")} in ${units}`] : []),
    ...(own > 0 ? [counted(own, "application cache")] : []),
  ];
  return `${parts.join(" and ")}${caches.some(({ connector }) => !connector) ? ", without the connector" : ""}`;
}

function emitCacheSamples(table: CacheTable, sink: SampleSink): void {
  const allLabels = labelsOf(table);
  table.constant.forEach((cache, index) => {
    const labels = allLabels[index] ?? {};
    const rare = table.rare[index];
    const emit = (field: keyof typeof CACHE_METRICS, value: number | null | undefined): void => {
      if (value != null) sink(CACHE_METRICS[field], labels, value);
    };
    emit("hits", table.hits[index]);
    emit("misses", table.misses[index]);
    emit("entries", knows(cache, "entries") ? table.entries[index] : null);
    emit("stale", rare?.verdict?.stale);
    emit("missSeconds", rare?.missMs == null ? null : rare.missMs / 1000);
    emit("lockFailures", table.lockFailures[index]);
  });
}

const labelsByDefinitions = new WeakMap<CacheDefinition[], Labels[]>();

/** The same objects from poll to poll, by which history sees at a glance that the series have not changed. */
function labelsOf({ constant }: CacheTable): Labels[] {
  const labels = labelsByDefinitions.get(constant) ?? constant.map(({ unit, entity }) => ({ unit, entity }));
  labelsByDefinitions.set(constant, labels);
  return labels;
}
