import type { z } from "zod";
import type { CacheRow } from "@/lib/protocols/connector/cache-rows";
import type { CheckRow } from "@/lib/protocols/connector/unit-snapshot";
import type { UnknownField } from "@/lib/protocols/connector/unknown-fields";
import type { CacheKind } from "./capabilities";

export type Check = z.infer<typeof CheckRow>;

/** One cache on one node. What it cannot report is null. */
export type Cache = Omit<z.infer<typeof CacheRow>, "unknown" | "kind" | "capabilities"> & {
  /** Undefined for an entity. */
  kind?: CacheKind | undefined;
  /** Read them with `can`. */
  capabilities?: string[] | undefined;
  unknown: UnknownField[];
  unit: string;
  epoch: string;
  connector: boolean;
  check: Check | null;
  /** The library that holds the entries and has their settings, unless the provider does itself. */
  store?: string | undefined;
  /** Several nodes use the same entries. */
  shared?: boolean;
  /** The mean time of the recent misses. Only an application's cache reports it in each poll. */
  missMs?: number | null;
  keyWithoutEquals?: string | null;
  /** The lookups by id of an entity that has no cache. */
  uncachedLookups?: number | undefined;
  /** Keys whose objects have been garbage collected. */
  deadKeys?: number | undefined;
};

/** The entities of a unit that can lose an update while its caches are emptied. */
export function unversionedIn(caches: Cache[], unit: string): string[] {
  return caches.filter((cache) => cache.unit === unit && !cache.versioned).map(({ entity }) => entity);
}
