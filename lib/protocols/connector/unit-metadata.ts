import { LRUCache } from "lru-cache";
import { z } from "zod";
import { type Row, Rows } from "./table";

// A unit's snapshot has metadata, which rarely changes, and counters. The console keeps the metadata from the last full
// snapshot, and most polls read only the counters (the MBean attribute `Brief`). The connector gives each version of
// the metadata a number, which is called `outline` on the wire.

/** A full snapshot is read at least this often, to find what the counters cannot show, such as a unit that has none. */
export const MAX_POLLS_PER_SNAPSHOT = 120;
/** In characters of JSON, which is about 5,000 entities. A larger table is read in full each time. */
const MAX_KEPT = 1_500_000;

const List = z.custom<unknown[]>(Array.isArray);
const Header = z.object({ epoch: z.string(), outline: z.number() });
const Snapshot = Header.extend({ caches: z.unknown() });
const Counters = Header.extend({ counts: z.record(z.string(), List) });

const COUNTS = ["entries", "hits", "misses", "lockFailures"];

/** The nodes of an app have the same metadata, so they share one copy of it in memory. */
const shared = new LRUCache<string, Row[]>({ maxSize: 4 * MAX_KEPT, sizeCalculation: (_, json) => json.length });

/** Kept metadata with new counters. As a class, it cannot be confused with JSON from a JVM. */
export class CountedMetadata {
  readonly rows: Row[];
  readonly counts: unknown;

  constructor(rows: Row[], counts: unknown) {
    this.rows = rows;
    this.counts = counts;
  }
}

/** The metadata of one JVM's units, by MBean. */
export class UnitMetadata {
  #known = new Map<string, z.infer<typeof Header> & { caches: Row[] }>();
  #pollsUntilSnapshot = 0;

  get size(): number {
    return this.#known.size;
  }

  /** Whether this poll may read only the counters. */
  mayReadCounters(): boolean {
    return this.#known.size > 0 && this.#pollsUntilSnapshot-- > 0;
  }

  /** Takes all the units of the JVM. If any has no numbered metadata, none is kept. */
  store(snapshots: { mbean: string; json: unknown }[]): void {
    const units = snapshots.flatMap(({ mbean, json }) => {
      const snapshot = Snapshot.safeParse(json).data;
      const caches = snapshot && withoutCounts(snapshot.caches);
      return caches ? [[mbean, { ...snapshot, caches }] as const] : [];
    });
    this.#known = new Map(units.length === snapshots.length ? units : []);
    this.#pollsUntilSnapshot = MAX_POLLS_PER_SNAPSHOT;
  }

  /** Joins counters with the kept metadata to make a snapshot. Undefined if they do not match. */
  complete(mbean: string, json: unknown): unknown {
    const [known, counters] = [this.#known.get(mbean), Counters.safeParse(json).data];
    if (!known || counters?.epoch !== known.epoch || counters.outline !== known.outline) return undefined;
    if (COUNTS.some((name) => counters.counts[name]?.length !== known.caches.length)) return undefined;
    return { ...(json as object), caches: new CountedMetadata(known.caches, counters.counts) };
  }
}

function withoutCounts(table: unknown): Row[] | undefined {
  const blanks = Object.fromEntries(COUNTS.map((name) => [name, null]));
  const rows = Rows.safeParse(table).data?.map((row) => ({ ...row, ...blanks }));
  const json = JSON.stringify(rows ?? null);
  if (!rows || json.length > MAX_KEPT) return undefined;
  if (!shared.has(json)) shared.set(json, rows);
  return shared.get(json);
}
