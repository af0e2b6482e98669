import type { CacheMetadata } from "@/lib/protocols/connector/cache-rows";
import type { UnitSnapshot } from "@/lib/protocols/connector/unit-snapshot";
import { unknownIn } from "@/lib/protocols/connector/unknown-fields";
import { type CacheDefinition, type CacheTable, definitionOf, type Rare } from "../model/table";

/** The caches of a persistence unit that has the connector. */
export function tableOfUnit(snapshot: UnitSnapshot): CacheTable {
  const { metadata, ...counts } = snapshot.caches;
  const epochIndexes = metadata.map(() => 0);
  return {
    constant: definitionsOf(snapshot),
    epochs: [snapshot.epoch],
    epochIndexes,
    ...counts,
    recent: [],
    rare: rareOf(snapshot),
  };
}

const defined = new WeakMap<CacheMetadata[], CacheDefinition[]>();

function definitionsOf({ unit, cacheStore, caches: { metadata, entries } }: UnitSnapshot): CacheDefinition[] {
  const store = cacheStore ?? undefined;
  const known = defined.get(metadata);
  if (known && known[0]?.unit === unit && known[0].store === store) return known;
  const definitions = metadata.map((cache, index) =>
    definitionOf({
      ...cache,
      unit,
      store,
      connector: true,
      kind: cache.kind === "collection" ? "collection" : undefined,
      capabilities: cache.capabilities ?? undefined,
      unknown: unknownIn({ ...cache, entries: entries[index] ?? 0 }, store),
    }),
  );
  // What the first release of the connector leaves unknown in a store depends on the entries too.
  if (!store || metadata.every(({ unknown }) => unknown)) defined.set(metadata, definitions);
  return definitions;
}

function rareOf({ caches, checks, uncached, deadKeys }: UnitSnapshot): CacheTable["rare"] {
  const byEntity = new Map<string, Rare>();
  const add = (entity: string, figure: Rare): unknown => byEntity.set(entity, { ...byEntity.get(entity), ...figure });
  for (const check of checks) add(check.entity, { check });
  for (const { entity, lookups } of uncached) add(entity, { uncachedLookups: lookups });
  for (const { entity, keys } of deadKeys) add(entity, { deadKeys: keys });
  const rare: CacheTable["rare"] = {};
  caches.metadata.forEach(({ entity }, index) => {
    if (byEntity.has(entity)) rare[index] = byEntity.get(entity);
  });
  return rare;
}
