import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { parseAnswer } from "@/lib/base/jolokia/jvm";
import { isSecretName } from "@/lib/base/values/secrets";
import { readDetails } from "@/lib/protocols/connector/operations";
import { SECRET_CACHE } from "../providers/application-caches";
import type { Cache } from "./cache";
import { CAPABILITIES, type Capability, isApplicationCache } from "./capabilities";
import { cacheBean } from "./target";

/** All of a cache's settings that are not polled. An application's cache has no mapping, and those fields are empty. */
export const CacheSettings = z.object({
  isolation: z.string(),
  alwaysRefresh: z.boolean(),
  refreshOnlyIfNewer: z.boolean(),
  disableHits: z.boolean(),
  coordinationType: z.string(),
  changeNotificationType: z.string(),
  locking: z.string(),
  lockingColumns: z.array(z.string()),
  root: z.string().describe("The entity whose cache this one shares; itself outside a hierarchy"),
  subclasses: z.array(z.string()),
  tables: z.array(z.string()),
  idParts: z.array(z.object({ name: z.string(), type: z.string() })),
  timeZone: z.string().describe("The JVM's, in which a time of day is meant"),
  blindSpots: z.array(z.string()).describe("What a staleness check cannot see"),
  region: z.string().nullish().describe("Its name in the store, where the entries are in one"),
  strategy: z.string().nullish().describe("How writes reach that region, such as READ_WRITE"),
  sharedWith: z.array(z.string()).optional().describe("The other caches in that region"),
  tiers: z
    .array(z.object({ name: z.string(), size: z.number().nullable(), unit: z.string().nullable() }))
    .optional()
    .describe("Where the store keeps the entries, such as 100 entries of heap, if it tells"),
  listable: z.boolean().optional().describe("Whether the store's entries can be listed and checked"),
  readsCountAsUse: z.boolean().optional().describe("Whether that counts as hits in the store's own statistics"),
  live: z.array(z.string()).describe("The settings that can be changed without a restart"),
  api: z.string().optional().describe("Spring or JCache, whichever configures an application's cache"),
  sharedId: z.string().nullish().describe("The same on all nodes that share the cache's entries"),
  unavailable: z.record(z.string(), z.string()).describe("Why it lacks each capability that it does not have"),
});
export type CacheSettings = z.infer<typeof CacheSettings>;

const NO_MAPPING = {
  ...{ isolation: "", coordinationType: "", changeNotificationType: "", locking: "", timeZone: "" },
  ...{ alwaysRefresh: false, refreshOnlyIfNewer: false, disableHits: false },
  ...{ lockingColumns: [], subclasses: [], tables: [], idParts: [], blindSpots: [] },
};

const Reported = CacheSettings.partial({ unavailable: true });

export function readSettings(jvm: Jvm, cache: Cache): Reply<CacheSettings> {
  if (!isApplicationCache(cache))
    return readDetails(jvm, Reported, cacheBean(cache)).map((settings) => ({
      ...settings,
      ...(settings.unavailable ? { unavailable: settings.unavailable } : fromFirstRelease(cache, settings)),
    }));
  const names = { root: cache.entity, region: cache.entity };
  const withheld = isSecretName(cache.entity) ? SECRET_CACHE.withholds.map((each) => [each, SECRET_CACHE.reason]) : [];
  return readDetails(jvm, z.looseObject({}), cacheBean(cache))
    .andThen((details) => parseAnswer({ ...NO_MAPPING, ...names, ...details }, CacheSettings))
    .map((settings) => ({ ...settings, unavailable: { ...settings.unavailable, ...Object.fromEntries(withheld) } }));
}

/** The connector's first release says what a cache can do, and not why. Only its reads of Caffeine leave the statistics alone. */
function fromFirstRelease(
  { entity, store }: Cache,
  { isolation, listable, live }: z.infer<typeof Reported>,
): Pick<CacheSettings, "unavailable" | "readsCountAsUse"> {
  const all = (capabilities: readonly Capability[], reason: string): Record<string, string> =>
    Object.fromEntries(capabilities.map((capability) => [capability, reason]));
  if (isolation === "ISOLATED")
    return {
      unavailable: all(
        CAPABILITIES,
        `${entity} is kept out of the ${store ? "second-level" : "shared"} cache by its mapping.`,
      ),
    };
  if (!store) return { unavailable: {} };
  const fixed = (what: string): string =>
    `This node's connector cannot change ${what} in ${store}. A newer one may be able to.`;
  return {
    readsCountAsUse: listable !== false && store !== "Caffeine",
    unavailable: {
      ...(live.includes("size") ? {} : { resize: fixed("this size") }),
      ...(live.includes("expiryMs") ? {} : { expiry: fixed("this expiry") }),
      ...(listable === false
        ? all(["list", "values", "verify"], `The entries of ${entity} in ${store} cannot be listed.`)
        : {}),
    },
  };
}
