import { err, ok, type Result } from "neverthrow";
import { constantName } from "@/lib/base/values/java-literal";

export const CACHE_TYPES = ["FULL", "SOFT", "WEAK", "SOFT_WEAK", "HARD_WEAK", "CACHE", "NONE"] as const;
export type CacheType = (typeof CACHE_TYPES)[number];

export const CACHE_TYPE_MEANINGS: Record<CacheType, string> = {
  FULL: "Keeps every object until it is deleted. Size is only the starting capacity.",
  SOFT: "Keeps every object until memory runs low. Size is only the starting capacity.",
  WEAK: "Keeps an object only while the application holds it, so it saves few queries.",
  SOFT_WEAK: "Keeps the most recent objects, up to the size, until memory runs low; the rest weakly.",
  HARD_WEAK: "Always keeps the most recent objects, up to the size; the rest weakly.",
  CACHE: "Keeps at most the size, and drops what is least used.",
  NONE: "Keeps nothing, so every read goes to the database.",
};

/** Accepts a type as EclipseLink spells it in its different places: CacheType.SOFT_WEAK, SoftWeak, soft-weak. */
export function parseCacheType(input: string): Result<CacheType, string> {
  const letters = constantName(input)
    .replace(/[\s_-]/g, "")
    .toUpperCase();
  const type = CACHE_TYPES.find((candidate) => candidate.replace("_", "") === letters);
  return type ? ok(type) : err(`"${input}" is not one of ${CACHE_TYPES.join(", ")}`);
}

/** These can drop an object that is still referred to. The next read makes a second one, and referrers keep the first. */
export function breaksIdentity(type: CacheType): boolean {
  return type === "CACHE" || type === "NONE";
}

/** Whether the size bounds what the cache holds on to, so that raising it can raise the hit rate. */
export function isSized(type: string): boolean {
  return type === "CACHE" || type === "SOFT_WEAK" || type === "HARD_WEAK";
}

/** The settings of `@Cache` that are on or off. */
export const CACHE_FLAGS = ["alwaysRefresh", "refreshOnlyIfNewer", "disableHits"] as const;
export type CacheFlag = (typeof CACHE_FLAGS)[number];

export const CACHE_FLAG_MEANINGS: Record<CacheFlag, string> = {
  alwaysRefresh: "A query that reaches the database overwrites the cached objects with its rows.",
  refreshOnlyIfNewer: "A refresh skips an object whose version is not older than the row's.",
  disableHits: "A query by id goes to the database even when the object is cached.",
};
