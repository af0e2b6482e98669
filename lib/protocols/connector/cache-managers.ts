import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { CacheRow } from "./cache-rows";
import { readSnapshots } from "./snapshot";

const ApplicationCache = CacheRow.pick({
  type: true,
  size: true,
  expiryMs: true,
  idleMs: true,
  unknown: true,
  entries: true,
  hits: true,
  misses: true,
}).extend({
  name: z.string(),
  epoch: z.string(),
  store: z.string(),
  shared: z.boolean(),
  capabilities: z.array(z.string()),
  missMs: z.number().nullable(),
  keyWithoutEquals: z.string().nullable(),
});

/** All that the connector reports about a Spring or JCache cache manager. docs/connector-protocol.md explains the fields. */
const CacheManagerSnapshot = z.object({ unit: z.string(), caches: z.array(ApplicationCache).max(20_000) });
export type CacheManagerSnapshot = z.infer<typeof CacheManagerSnapshot>;

export function readCacheManagers(jvm: Jvm): Reply<CacheManagerSnapshot[]> {
  return readSnapshots(jvm, "CacheManager", CacheManagerSnapshot);
}
