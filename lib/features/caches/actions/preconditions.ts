import { err, ok, okAsync } from "neverthrow";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Cache } from "../model/cache";
import { readSettings } from "../model/settings";

// What the connector requires of a cache. A preview asks for it first, so that it refuses what the node would.

/** The type NONE may also be a setting of a shared cache, which can be changed, so the mapping has to be read. */
export function requireShared(jvm: Jvm, cache: Cache): Reply<Cache> {
  if (!cache.connector || cache.type !== "NONE") return okAsync(cache);
  const place = cache.store ? "second-level cache" : "shared cache";
  return readSettings(jvm, cache).andThen(({ isolation }) =>
    isolation === "ISOLATED"
      ? err(failure("refused", `${cache.entity} is kept out of the ${place} by its mapping.`))
      : ok(cache),
  );
}

/** Comparing entries with their rows also needs a store that can list them. */
export function requireComparable(jvm: Jvm, cache: Cache): Reply<Cache> {
  if (!cache.store) return requireShared(jvm, cache);
  const reason = `The entries of ${cache.entity} in ${cache.store} cannot be listed, so they cannot be compared with the database.`;
  return requireShared(jvm, cache)
    .andThen(() => readSettings(jvm, cache))
    .andThen(({ listable }) => (listable === false ? err(failure("refused", reason)) : ok(cache)));
}
