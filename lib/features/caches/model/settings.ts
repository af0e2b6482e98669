import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { readDetails } from "@/lib/protocols/connector/operations";
import { type CacheTarget, cacheBean } from "./target";

/** All of a cache's mapping that is not polled. */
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
});
export type CacheSettings = z.infer<typeof CacheSettings>;

export function readSettings(jvm: Jvm, target: CacheTarget): Reply<CacheSettings> {
  return readDetails(jvm, CacheSettings, cacheBean(target));
}
