import type { z } from "zod";
import type { CacheRow, CheckRow } from "@/lib/protocols/connector/unit-snapshot";
import type { UnknownField } from "@/lib/protocols/connector/unknown-fields";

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
