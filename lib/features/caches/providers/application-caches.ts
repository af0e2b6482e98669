import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { isSecretName } from "@/lib/base/values/secrets";
import { type CacheManagerSnapshot, readCacheManagers } from "@/lib/protocols/connector/cache-managers";
import { unknownIn } from "@/lib/protocols/connector/unknown-fields";
import type { Cache } from "../model/cache";
import type { Capability } from "../model/capabilities";

// The caches that an application fills itself, through Spring or JCache. Their cache manager takes the place of a unit.

const NO_ENTITY = {
  kind: "application",
  expiresAt: null,
  lockFailures: null,
  versioned: null,
  referrers: [],
  flags: [],
  check: null,
} satisfies Partial<Cache>;

/** A cache with a name such as "accessTokens" may have the secret itself as its key. */
export const SECRET_CACHE = {
  withholds: ["list", "values"] as Capability[],
  reason: "Its name suggests that its keys or values are secrets, so they are not shown.",
};

export function readApplicationCaches(jvm: Jvm): Reply<Cache[]> {
  return readCacheManagers(jvm).map((managers) => managers.flatMap(cachesOfManager));
}

function cachesOfManager({ unit, caches }: CacheManagerSnapshot): Cache[] {
  return caches.map(({ name, capabilities, ...cache }) => ({
    ...NO_ENTITY,
    ...cache,
    unit,
    entity: name,
    class: name,
    connector: true,
    unknown: unknownIn(cache, cache.store),
    capabilities: isSecretName(name)
      ? capabilities.filter((each) => !SECRET_CACHE.withholds.some((withheld) => withheld === each))
      : capabilities,
  }));
}

const Statistics = z.object({ CacheHits: z.number(), CacheMisses: z.number() });

/** The MBeans that the JCache standard prescribes for a cache whose statistics are on. */
export function readJCacheStatistics(jvm: Jvm): Reply<Cache[]> {
  return jvm.beans("javax.cache:type=CacheStatistics,*", Statistics).map((beans) =>
    beans.map(({ name: { keys }, attributes }) => ({
      ...NO_ENTITY,
      unit: managerName(keys.CacheManager ?? ""),
      entity: keys.Cache ?? "",
      class: keys.Cache ?? "",
      connector: false,
      epoch: "",
      store: "JCache",
      capabilities: ["counts"],
      type: "CUSTOM",
      size: 0,
      expiryMs: null,
      idleMs: null,
      entries: 0,
      unknown: ["size", "expiry", "entries"],
      hits: attributes.CacheHits,
      misses: attributes.CacheMisses,
    })),
  );
}

/** As the connector names it: after the file that configures it, whose folder differs from node to node. */
function managerName(uri: string): string {
  return uri.includes("/") ? uri.slice(uri.lastIndexOf("/") + 1) : "jcache";
}
