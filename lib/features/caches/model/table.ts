import { distinct } from "@/lib/base/values/collections";
import { type CacheCounts, countsOf } from "@/lib/protocols/connector/cache-rows";
import type { Cache, Check } from "./cache";
import type { RecentTraffic, WithTraffic } from "./traffic";

/** `verdict` is the latest check that ran to its end, while that is recent enough to describe the cache. */
export type PolledCache = WithTraffic<Cache> & { verdict: Check | null };

/** The figures that most caches do not have. */
export type Rare = Partial<Pick<PolledCache, "check" | "verdict" | "deadKeys" | "uncachedLookups" | "missMs">>;

type Settled = Omit<Cache, keyof Rare | keyof CacheCounts | "epoch">;

/** The optional fields must be named too, so that a new one cannot be forgotten. */
type EveryField<Row> = { [Field in keyof Required<Row>]: Row[Field] };

/** What stays the same from poll to poll, and mostly from node to node. */
export type CacheDefinition = EveryField<Settled>;

/**
 * A node's caches, each at the same index of every list. As objects they would be most of a large console's memory, and
 * of its time for garbage collection.
 */
export interface CacheTable extends CacheCounts {
  constant: CacheDefinition[];
  epochs: string[];
  /** Each cache's place in `epochs`. */
  epochIndexes: number[];
  /** The hits, misses and seconds of each cache in turn, or none. They are in thousandths, which are quick to encode. */
  recent: number[];
  rare: Partial<Record<number, Rare>>;
}

export function cacheKey({ unit, class: className }: Pick<Cache, "unit" | "class">): string {
  return `${className} ${unit}`;
}

export function tableOf(caches: (Cache & Partial<PolledCache>)[]): CacheTable {
  const epochs = distinct(caches.map(({ epoch }) => epoch));
  const table: CacheTable = {
    constant: caches.map(definitionOf),
    epochs,
    epochIndexes: caches.map(({ epoch }) => epochs.indexOf(epoch)),
    ...countsOf(caches),
    recent: [],
    rare: {},
  };
  for (const [index, { recent, check, verdict, deadKeys, uncachedLookups, missMs }] of caches.entries()) {
    if (recent) appendTraffic(table.recent, recent);
    if (check || verdict || [deadKeys, uncachedLookups, missMs].some((figure) => figure !== undefined))
      table.rare[index] = { check, verdict, deadKeys, uncachedLookups, missMs };
  }
  return table;
}

/** Joins tables that have just been read, and so have no recent traffic. */
export function joinTables(tables: CacheTable[]): CacheTable {
  const joined = tableOf([]);
  for (const table of tables) {
    for (const [index, rare] of Object.entries(table.rare)) joined.rare[joined.constant.length + Number(index)] = rare;
    const epochsBefore = joined.epochs.length;
    joined.epochIndexes = joined.epochIndexes.concat(table.epochIndexes.map((index) => epochsBefore + index));
    joined.epochs = joined.epochs.concat(table.epochs);
    joined.constant = joined.constant.concat(table.constant);
    joined.entries = joined.entries.concat(table.entries);
    for (const list of ["hits", "misses", "lockFailures"] as const) joined[list] = joined[list].concat(table[list]);
  }
  return joined;
}

/** The caches of a table as objects: all of them, or those that are wanted. */
export function cachesIn(table: CacheTable, isWanted?: (definition: CacheDefinition) => boolean): PolledCache[] {
  const caches: PolledCache[] = [];
  table.constant.forEach((definition, index) => {
    if (!isWanted || isWanted(definition)) caches.push(cacheAt(table, definition, index));
  });
  return caches;
}

export function countersAt(
  table: CacheTable,
  index: number,
): Pick<PolledCache, "epoch" | "hits" | "misses" | "recent"> {
  const { recent } = table;
  return {
    epoch: table.epochs[table.epochIndexes[index] ?? 0] ?? "",
    hits: table.hits[index] ?? null,
    misses: table.misses[index] ?? null,
    recent: {
      hits: (recent[3 * index] ?? 0) / 1000,
      misses: (recent[3 * index + 1] ?? 0) / 1000,
      seconds: (recent[3 * index + 2] ?? 0) / 1000,
    },
  };
}

export function appendTraffic(recent: CacheTable["recent"], { hits, misses, seconds }: RecentTraffic): void {
  recent.push(Math.round(hits * 1000), Math.round(misses * 1000), Math.round(seconds * 1000));
}

// The next two functions write out their fields, because V8 builds a literal several times faster than a copy.

function cacheAt(table: CacheTable, definition: CacheDefinition, index: number): EveryField<PolledCache> {
  const { epoch, hits, misses, recent } = countersAt(table, index);
  const rare = table.rare[index];
  return {
    entity: definition.entity,
    class: definition.class,
    unit: definition.unit,
    kind: definition.kind,
    type: definition.type,
    size: definition.size,
    expiryMs: definition.expiryMs,
    expiresAt: definition.expiresAt,
    idleMs: definition.idleMs,
    versioned: definition.versioned,
    referrers: definition.referrers,
    flags: definition.flags,
    unknown: definition.unknown,
    connector: definition.connector,
    store: definition.store,
    shared: definition.shared,
    capabilities: definition.capabilities,
    keyWithoutEquals: definition.keyWithoutEquals,
    epoch,
    entries: table.entries[index] ?? 0,
    hits,
    misses,
    lockFailures: table.lockFailures[index] ?? null,
    recent,
    check: rare?.check ?? null,
    verdict: rare?.verdict ?? null,
    deadKeys: rare?.deadKeys,
    uncachedLookups: rare?.uncachedLookups,
    missMs: rare?.missMs,
  };
}

export function definitionOf(cache: Settled): CacheDefinition {
  return {
    entity: cache.entity,
    class: cache.class,
    unit: cache.unit,
    kind: cache.kind,
    type: cache.type,
    size: cache.size,
    expiryMs: cache.expiryMs,
    expiresAt: cache.expiresAt,
    idleMs: cache.idleMs,
    versioned: cache.versioned,
    referrers: cache.referrers,
    flags: cache.flags,
    unknown: cache.unknown,
    connector: cache.connector,
    store: cache.store,
    shared: cache.shared,
    capabilities: cache.capabilities,
    keyWithoutEquals: cache.keyWithoutEquals,
  };
}
