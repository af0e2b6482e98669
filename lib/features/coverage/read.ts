import { err, ok, Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { type Jvm, parseAnswer, type Reply } from "@/lib/base/jolokia/jvm";
import { extended } from "@/lib/base/values/collections";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import { parseJson, readSnapshots } from "@/lib/protocols/connector/snapshot";
import { table } from "@/lib/protocols/connector/table";
import { ADDED_COLUMNS, unknownIn } from "@/lib/protocols/connector/unknown-fields";

const Snapshot = z.object({
  unit: z.string(),
  cacheStore: z.string().nullish(),
  caches: table(
    z.object({
      entity: z.string(),
      type: z.string().nullable(),
      expiryMs: z.number().nullable(),
      expiresAt: z.string().nullable(),
      versioned: z.boolean(),
      size: z.number(),
      entries: z.number(),
      ...ADDED_COLUMNS,
    }),
  ),
  coordination: z.object({}).nullable(),
  notifications: z
    .object({
      source: z.string(),
      state: z.string(),
      tables: table(z.object({ table: z.string(), entities: z.array(z.string()), registered: z.boolean() })),
    })
    .nullable(),
});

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

type Unit = z.infer<typeof Snapshot>;

/** All that one node says of one entity and bears on its freshness. */
export type Evidence = Omit<Unit, "caches"> &
  Pick<Unit["caches"][number], "entity" | "type" | "expiryMs" | "expiresAt" | "idleMs" | "versioned"> &
  z.infer<typeof Mapping> & { expiryUnknown: boolean };

export const coverageProbe = occasionalProbe({
  name: "coverage",
  title: "What keeps caches fresh",
  everyPolls: 150,
  read: readEvidence,
});

export function readEvidence(jvm: Jvm): Reply<Evidence[]> {
  return ResultAsync.combine([
    readSnapshots(jvm, "Unit", Snapshot),
    jvm.beans("beandeck:type=Cache,*", CacheBean),
  ]).andThen(([units, beans]) => {
    if (units.length === 0)
      return err(failure("unsupported", "Only the Beandeck connector can tell what keeps a cache fresh."));
    const caches = new Map(units.map(({ unit, caches }) => [unit, new Map(caches.map((each) => [each.entity, each]))]));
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
  });
}

/** A unit's part of one entity's evidence, without what it says of all the others. */
function concerning(entity: string, { unit, coordination, notifications }: Unit): Omit<Unit, "caches"> {
  const tables = notifications?.tables.filter(({ entities }) => entities.includes(entity)) ?? [];
  return { unit, coordination, notifications: notifications && { ...notifications, tables } };
}
