import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { readCacheManagers } from "@/lib/protocols/connector/cache-managers";
import { queryJson } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import type { Cache } from "../model/cache";
import { type CacheTarget, cacheBean } from "../model/target";
import { type CacheName, readConnectedCache } from "../read";

const Count = z.number().nonnegative();

/** What the connector's sampler has seen of one cache. docs/connector-protocol.md explains the fields. */
export const SizingReport = z.object({
  root: z.string(),
  members: z.array(z.string()),
  seconds: Count,
  lookUps: Count,
  hits: Count,
  expired: Count,
  invalidated: Count,
  bypassed: Count,
  noRow: Count,
  firstUses: Count,
  preloaded: Count,
  wouldExpire: Count,
  reuses: z.array(z.tuple([Count, Count, Count]).refine(([above, upTo]) => above < upTo)).max(1_000),
  rate: z.number().positive().max(1),
  keys: Count,
  entries: Count,
  entryBytes: z.number().positive().nullable(),
  heapBytes: Count,
  beatsLru: z.boolean().optional(),
  // The connector's first release has none of these.
  removed: Count.optional(),
  updates: Count.optional(),
  expiredOnly: Count.optional(),
  expiries: z
    .array(z.tuple([Count, Count, Count]))
    .max(100)
    .optional(),
  missMs: Count.nullish(),
});
export type SizingReport = z.infer<typeof SizingReport>;

const CompiledReport = z.compile(SizingReport);

export function readSampledUnits(jvm: Jvm): Reply<string[]> {
  return ResultAsync.combine([readUnitSnapshots(jvm), readCacheManagers(jvm)]).map(([units, managers]) =>
    [...units.filter(({ capabilities }) => capabilities.includes("cache.sizing")), ...managers].map(({ unit }) => unit),
  );
}

export function readReport(jvm: Jvm, cache: CacheTarget): Reply<SizingReport> {
  return queryJson(jvm, CompiledReport, cacheBean(cache), "sizing");
}

export function readSampledCache(jvm: Jvm, name: CacheName): Reply<{ cache: Cache; report: SizingReport }> {
  return ResultAsync.combine([readConnectedCache(jvm, name, "A sizing curve"), readSampledUnits(jvm)])
    .andThen(([cache, units]) =>
      units.includes(cache.unit) ? ok(cache) : err(failure("unsupported", "A sizing curve needs a newer connector.")),
    )
    .andThen((cache) => readReport(jvm, cache).map((report) => ({ cache, report })));
}
