import { LRUCache } from "lru-cache";
import { z } from "zod";
import { NamedRows, type Row, Rows } from "./table";

// A unit's brief is its snapshot with only those columns of `caches` that move. The others are the outline, which the
// console keeps from the last whole snapshot and which the connector numbers.

/** Whatever could go unnoticed in briefs, such as a unit whose connector has none, shows after so many polls. */
export const MAX_POLLS_PER_SNAPSHOT = 120;
/** In characters of JSON, which is about 5,000 entities. A larger table is read whole each time. */
const MAX_KEPT = 1_500_000;

const List = z.custom<unknown[]>(Array.isArray);
const Header = z.object({ epoch: z.string(), outline: z.number() });
const Snapshot = Header.extend({ caches: z.unknown() });
const Counters = Header.extend({ counts: z.record(z.string(), List) });

const COUNTS = ["entries", "hits", "misses", "lockFailures"];

/** The nodes of an app have the same outline, and share one copy of it and so of every name in their readings. */
const shared = new LRUCache<string, Row[]>({ maxSize: 4 * MAX_KEPT, sizeCalculation: (_, json) => json.length });

/** The outlines of one JVM's units, by MBean. */
export class UnitMetadata {
  #known = new Map<string, z.infer<typeof Header> & { caches: Row[] }>();
  #briefsLeft = 0;

  get size(): number {
    return this.#known.size;
  }

  /** Whether this poll may ask for briefs. */
  mayReadCounters(): boolean {
    return this.#known.size > 0 && this.#briefsLeft-- > 0;
  }

  /** Takes all the units of the JVM. Unless each has an outline, none is kept. */
  store(snapshots: { mbean: string; json: unknown }[]): void {
    const units = snapshots.flatMap(({ mbean, json }) => {
      const snapshot = Snapshot.safeParse(json).data;
      const caches = snapshot && withoutCounts(snapshot.caches);
      return caches ? [[mbean, { ...snapshot, caches }] as const] : [];
    });
    this.#known = new Map(units.length === snapshots.length ? units : []);
    this.#briefsLeft = MAX_POLLS_PER_SNAPSHOT;
  }

  /** The snapshot that a brief stands for, or undefined if it fits no outline that is kept. */
  complete(mbean: string, json: unknown): unknown {
    const [known, brief] = [this.#known.get(mbean), Counters.safeParse(json).data];
    if (!known || brief?.epoch !== known.epoch || brief.outline !== known.outline) return undefined;
    const [entries = [], hits = [], misses = [], lockFailures = []] = COUNTS.map((name) => brief.counts[name]);
    if ([entries, hits, misses, lockFailures].some(({ length }) => length !== known.caches.length)) return undefined;
    const caches = known.caches.map((outline, place) => {
      // V8 copies an object quickest when nothing is added to it, which is why the outline has blanks.
      const row = { ...outline };
      row.entries = entries[place];
      row.hits = hits[place];
      row.misses = misses[place];
      row.lockFailures = lockFailures[place];
      return row;
    });
    return { ...(json as object), caches: new NamedRows(caches) };
  }
}

function withoutCounts(table: unknown): Row[] | undefined {
  const blanks = Object.fromEntries(COUNTS.map((name) => [name, null]));
  const rows = Rows.safeParse(table).data?.map((row) => ({ ...row, ...blanks }));
  const json = JSON.stringify(rows ?? null);
  if (!rows || json.length > MAX_KEPT) return undefined;
  // Parsed again for the compact objects that this makes, which are the quickest to copy.
  if (!shared.has(json)) shared.set(json, JSON.parse(json));
  return shared.get(json);
}
