import { z } from "zod";
import { ADDED_COLUMNS, type UnknownField } from "@/lib/protocols/connector/unknown-fields";

/** Checked where it is, since a copy would be kept for every entity of every node. */
const Texts = z.custom<string[]>(
  (list) => Array.isArray(list) && list.every((text) => typeof text === "string"),
  "expected a list of texts",
);

export const CacheRow = z.object({
  entity: z.string(),
  class: z.string(),
  /** The connector gives no type for a cache class of the application's own. */
  type: z
    .string()
    .nullable()
    .transform((type) => type ?? "CUSTOM"),
  size: z.number(),
  expiryMs: z.number().nullable(),
  expiresAt: z.string().nullable().default(null),
  entries: z.number(),
  hits: z.number().nullable(),
  misses: z.number().nullable(),
  lockFailures: z.number().nullable().default(null),
  versioned: z.boolean().nullable(),
  referrers: Texts,
  /** The refresh settings that are on. */
  flags: Texts.default([]),
  ...ADDED_COLUMNS,
});

/** The latest staleness check of one cache. */
export const CheckRow = z.object({
  entity: z.string(),
  ticket: z.string(),
  state: z.enum(["running", "done", "failed"]),
  ageMs: z.number().nullable(),
  population: z.number(),
  total: z.number(),
  checked: z.number(),
  stale: z.number(),
  repaired: z.number(),
  error: z.string().nullable(),
});
export type Check = z.infer<typeof CheckRow>;

/** One entity's cache on one node. Without the connector, all but its type, size and entries is null. */
export type Cache = Omit<z.infer<typeof CacheRow>, "unknown"> & {
  unknown: UnknownField[];
  unit: string;
  epoch: string;
  connector: boolean;
  check: Check | null;
  /** The library that holds the entries and has their settings, unless the provider does itself. */
  store?: string | undefined;
};

/** The entities of a unit that can lose an update while its caches are emptied. */
export function unversionedIn(caches: Cache[], unit: string): string[] {
  return caches.filter((cache) => cache.unit === unit && !cache.versioned).map(({ entity }) => entity);
}
