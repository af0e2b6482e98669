import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { UnitCaches } from "./cache-rows";
import { Listener, NotificationSetup } from "./listener";
import { readSnapshots } from "./snapshot";
import { table } from "./table";
import { ADDED_COLUMNS } from "./unknown-fields";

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
  remaining: z.number().optional().describe("Found by any check, and not fixed since. An older connector does not say"),
  error: z.string().nullable(),
});

export const QueryCacheRow = z.object({
  query: z.string(),
  entity: z.string().nullable(),
  size: z.number().describe("The most results that a node keeps"),
  expiryMs: z.number().nullable(),
  entries: z.number(),
  hits: z.number(),
  misses: z.number(),
});

const PoolRow = z.object({
  name: z.string(),
  min: z.number(),
  max: z.number(),
  active: z.number(),
  idle: z.number(),
  waiting: z.number(),
});

/** All that the connector reports about a persistence unit. docs/connector-protocol.md explains the fields. */
const UnitSnapshot = z.object({
  unit: z.string(),
  epoch: z.string(),
  provider: z.string(),
  capabilities: z.array(z.string()),
  sessionHash: z.number().optional(),
  cacheStore: z.string().nullish(),
  coordination: z.object({ sent: z.number(), received: z.number() }).nullable().default(null),
  caches: UnitCaches,
  uncached: table(z.object({ entity: z.string(), lookups: z.number() })).default([]),
  checks: table(CheckRow).default([]),
  queryCaches: table(QueryCacheRow.extend(ADDED_COLUMNS)).default([]),
  pools: table(PoolRow),
  notifications: Listener.nullable(),
  notificationSetup: NotificationSetup.nullish(),
  deadKeys: table(z.object({ entity: z.string(), keys: z.number() })).default([]),
});
export type UnitSnapshot = z.infer<typeof UnitSnapshot>;

/** The units that have a connector. Within a poll they are read and parsed once, and the probes share the result. */
export function readUnitSnapshots(jvm: Jvm): Reply<UnitSnapshot[]> {
  return readSnapshots(jvm, "Unit", UnitSnapshot);
}
