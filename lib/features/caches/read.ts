import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { readSnapshots, SnapshotHeader, table } from "@/lib/core/connector/snapshot";
import { type Failure, failure } from "@/lib/core/jolokia/failure";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { distinct } from "@/lib/core/values/collections";
import { listed } from "@/lib/core/values/words";

const CacheRow = z.object({
  entity: z.string(),
  class: z.string(),
  /** The connector gives no type for a cache class of the application's own. */
  type: z
    .string()
    .nullable()
    .transform((type) => type ?? "CUSTOM"),
  size: z.number(),
  expiryMs: z.number().nullable(),
  entries: z.number(),
  hits: z.number(),
  misses: z.number(),
  versioned: z.boolean(),
  referrers: z.array(z.string()),
});

const UnitSnapshot = SnapshotHeader.extend({ unit: z.string(), caches: table(CacheRow) });

export type Cache = z.infer<typeof CacheRow> & { unit: string; epoch: string };

export function readCaches(jvm: Jvm): Reply<Cache[]> {
  return readSnapshots(jvm, "Unit", UnitSnapshot).andThen((units) =>
    units.length > 0
      ? ok(units.flatMap(({ unit, epoch, caches }) => caches.map((cache) => ({ ...cache, unit, epoch }))))
      : err(
          failure(
            "unsupported",
            "No persistence unit reports here. An EclipseLink application needs the Beandeck starter.",
          ),
        ),
  );
}

export interface CacheName {
  entity: string;
  unit?: string | undefined;
}

/** Finds a cache by its JPA name or its class. */
export function findCache(caches: Cache[], { entity, unit }: CacheName): Result<Cache, Failure> {
  const inUnit = caches.filter((cache) => unit === undefined || cache.unit === unit);
  if (inUnit.length === 0) {
    const units = listed(distinct(caches.map((cache) => cache.unit)));
    return err(failure("missing", `There is no persistence unit "${unit}". The node has ${units}.`));
  }
  const matches = inUnit.filter((cache) => cache.entity === entity || cache.class === entity);
  const [match] = matches;
  if (!match) {
    const entities = listed(inUnit.map((cache) => cache.entity).sort());
    return err(failure("missing", `There is no entity "${entity}". The node has ${entities}.`));
  }
  return matches.length === 1
    ? ok(match)
    : err(
        failure(
          "invalid",
          `${entity} is in the units ${listed(matches.map((cache) => cache.unit))}. Name one with "unit".`,
        ),
      );
}

export function readCache(jvm: Jvm, name: CacheName): Reply<Cache> {
  return readCaches(jvm).andThen((caches) => findCache(caches, name));
}
