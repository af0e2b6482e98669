import { z } from "zod";

// A cache provider may not report a cache's size, expiry or number of entries. The released fields cannot say so, and
// read 0 or null instead, so each cache lists the ones that mean nothing.

const FIELDS = ["size", "expiry", "entries"] as const;
export type UnknownField = (typeof FIELDS)[number];

export const Unknown = z
  .array(z.enum(FIELDS))
  .describe(
    "What the cache provider does not report it. Ignore those fields: `size` covers `type`, and `expiry` `expiryMs`",
  );

export const IdleMs = z.number().nullable().describe("How long an entry may go unread before it expires");

/** The columns of a connector's table that its first release does not have. */
export const ADDED_COLUMNS = {
  idleMs: IdleMs.default(null),
  unknown: z.array(z.string()).optional(),
};

/** Shared by the many caches of which everything is known. */
export const ALL_KNOWN: UnknownField[] = [];

interface Reported {
  /** A query cache has none. */
  type?: string | null;
  size: number;
  expiryMs: number | null;
  entries: number;
  unknown?: string[] | undefined;
}

/** What a row of a snapshot leaves unknown. `store` is its unit's `cacheStore`. */
export function unknownIn(row: Reported, store: string | null | undefined): UnknownField[] {
  if (!store || row.type === "NONE") return ALL_KNOWN;
  const listed = row.unknown ?? unknownToFirstRelease(row, store);
  return listed.length === 0 ? ALL_KNOWN : FIELDS.filter((field) => listed.includes(field));
}

/** That connector reads only Caffeine's settings, and reports no entries for a provider that it cannot count. */
function unknownToFirstRelease({ type, size, expiryMs, entries }: Reported, store: string): string[] {
  const isUnlimited = type === "FULL" || (type === undefined && store === "Caffeine");
  return [
    ...(size === 0 && !isUnlimited ? ["size"] : []),
    ...(expiryMs === null && store !== "Caffeine" ? ["expiry"] : []),
    ...(entries === 0 && store !== "Caffeine" && store !== "Ehcache" ? ["entries"] : []),
  ];
}

/** For rows that the first release stored, which lack the added fields. */
export function withAddedFields<Row extends Reported & { store?: string | undefined }>(rows: Row[]): Row[] {
  if (rows.every(({ unknown }) => unknown)) return rows;
  // A query cache does not name its store, but only one in a store has a size of 0.
  const storeOf = (row: Row): string | undefined =>
    row.store ?? (row.type === undefined && row.size === 0 ? "unknown" : undefined);
  return rows.map((row) => ({ ...row, idleMs: null, unknown: unknownIn(row, storeOf(row)) }));
}

export function knows({ unknown }: { unknown: UnknownField[] }, field: UnknownField): boolean {
  return !unknown.includes(field);
}

export function knownEntries(cache: { unknown: UnknownField[]; entries: number }): number | null {
  return knows(cache, "entries") ? cache.entries : null;
}

/** For a row that shows one node's settings and the sum of all nodes' entries. A partial sum is not the total. */
export function unknownOverall(
  shown: { unknown: UnknownField[] },
  nodes: { unknown: UnknownField[] }[],
): UnknownField[] {
  return FIELDS.filter((field) => (field === "entries" ? nodes : [shown]).some((node) => !knows(node, field)));
}

/** The nodes that know most of their settings, and so can speak for the app. */
export function withMostKnown<Node extends { unknown: UnknownField[] }>(
  nodes: readonly [Node, ...Node[]],
): [Node, ...Node[]] {
  const gaps = ({ unknown }: Node): number => unknown.filter((field) => field !== "entries").length;
  const best = nodes.reduce((one, other) => (gaps(other) < gaps(one) ? other : one));
  return [best, ...nodes.filter((node) => node !== best && gaps(node) === gaps(best))];
}
