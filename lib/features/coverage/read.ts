import { err, ok, Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { type Jvm, parseAnswer, type Reply } from "@/lib/base/jolokia/jvm";
import { extended } from "@/lib/base/values/collections";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import type { CacheMetadata } from "@/lib/protocols/connector/cache-rows";
import type { WatchedTable } from "@/lib/protocols/connector/listener";
import { parseJson } from "@/lib/protocols/connector/snapshot";
import { readUnitSnapshots, type UnitSnapshot } from "@/lib/protocols/connector/unit-snapshot";
import { unknownIn } from "@/lib/protocols/connector/unknown-fields";

const Mapping = z.compile(
  z.object({
    root: z.string(),
    kind: z.string().optional(),
    live: z.array(z.string()).optional(),
    isolation: z.string(),
    coordinationType: z.string(),
    tables: z.array(z.string()),
    collections: z.array(z.string()),
  }),
);

const CacheBean = z.object({ Details: z.string() });

/** What a unit says that concerns one entity. It leaves out the counters, so it changes only when a setting does. */
interface UnitEvidence {
  unit: string;
  coordination: object | null;
  /** The method of change notification that could be turned on, while that is off. */
  offeredMethod?: string | undefined;
  notifications: {
    source: string;
    state: string;
    /** The comparison with the rows has found an entry that no change arrived for. */
    hasStale?: boolean;
    tables: Pick<WatchedTable, "table" | "entities" | "registered">[];
  } | null;
}

/** All that one node says about how one entity's cache is kept fresh. */
export type Evidence = UnitEvidence &
  Pick<CacheMetadata, "entity" | "type" | "expiryMs" | "expiresAt" | "idleMs" | "versioned"> &
  z.infer<typeof Mapping> & { expiryUnknown: boolean };

export const coverageProbe = occasionalProbe({
  name: "coverage",
  title: "What keeps caches fresh",
  everyPolls: 150,
  read: readEvidence,
});

export function readEvidence(jvm: Jvm): Reply<Evidence[]> {
  return ResultAsync.combine([readUnitSnapshots(jvm), jvm.beans("beandeck:type=Cache,*", CacheBean)]).andThen(
    ([units, beans]) => {
      if (units.length === 0)
        return err(failure("unsupported", "Only the Beandeck connector can tell what keeps a cache fresh."));
      const caches = new Map(
        units.map(({ unit, caches }) => [
          unit,
          new Map(
            caches.metadata.map((each, index) => [each.entity, { ...each, entries: caches.entries[index] ?? 0 }]),
          ),
        ]),
      );
      return Result.combine(
        beans.map(({ name: { keys }, attributes }) => {
          const unit = units.find((candidate) => candidate.unit === keys.unit);
          const cache = caches.get(keys.unit ?? "")?.get(keys.entity ?? "");
          if (!unit || !cache) return ok([]);
          const { entity, type, expiryMs, expiresAt, idleMs, versioned } = cache;
          const expiryUnknown = unknownIn(cache, unit.cacheStore).includes("expiry");
          const settings = { entity, type, expiryMs, expiresAt, idleMs, versioned, expiryUnknown };
          return parseJson(attributes.Details)
            .andThen((json) => parseAnswer(json, Mapping))
            .map((mapping) => [extended(concerning(cache.entity, unit), extended(mapping, settings))]);
        }),
      ).map((found) => found.flat());
    },
  );
}

function concerning(
  entity: string,
  { unit, coordination, notifications, notificationSetup }: UnitSnapshot,
): UnitEvidence {
  return {
    unit,
    coordination: coordination && {},
    offeredMethod: notificationSetup?.method === "off" ? notificationSetup.methods[0] : undefined,
    notifications: notifications && {
      source: notifications.source,
      state: notifications.state,
      hasStale: notifications.stale?.some((entry) => entry.entity === entity) ?? false,
      tables: notifications.tables
        .filter(({ entities }) => entities.includes(entity))
        .map(({ table, entities, registered }) => ({ table, entities, registered })),
    },
  };
}
