import { okAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { defineAction, NO_RECORD, type Preview, type ReadBack, type Values } from "@/lib/engine/contracts/action";
import { perform, query } from "@/lib/protocols/connector/operations";
import { knownEntries } from "@/lib/protocols/connector/unknown-fields";
import type { Cache } from "../model/cache";
import { resolveId } from "../model/entity-id";
import { CacheNameInput, type CacheTarget, cacheBean, cacheReceipt, EntityId, targetOf } from "../model/target";
import { invalidateStockCache } from "../providers/eclipselink-mbeans";
import { readCache, readConnectedCache } from "../read";
import { requireShared } from "./preconditions";

export const NOT_CACHED = "not cached";

const Entry = z.object({
  cached: z.boolean(),
  valid: z.boolean(),
  version: z.union([z.string(), z.number()]).nullish(),
});

export function inspect(jvm: Jvm, target: CacheTarget, id: string): Reply<Values> {
  return query(jvm, Entry, cacheBean(target), "inspect", id).map(({ cached, valid, version }) => ({
    entry: !cached ? NOT_CACHED : valid ? "cached" : "invalidated",
    ...(version == null ? {} : { version }),
  }));
}

function previewEntry(
  jvm: Jvm,
  cache: Cache,
  typed: string,
): Reply<{ target: CacheTarget & { id: string }; before: Values }> {
  return resolveId(jvm, cache, typed).andThen((id) =>
    inspect(jvm, cache, id).map((before) => ({ target: { ...targetOf(cache), id }, before })),
  );
}

export function entriesOf(cache: Cache): Values {
  return { entries: knownEntries(cache) ?? "unknown" };
}

/** Traffic may reload or evict an entry at any moment, so its state afterwards is recorded, and proves nothing wrong. */
function readEntry(jvm: Jvm, target: CacheTarget & { id?: string | undefined }): Reply<ReadBack> {
  const values = target.id === undefined ? readCache(jvm, target).map(entriesOf) : inspect(jvm, target, target.id);
  return values.map((found): ReadBack => ({ values: found }));
}

export const refreshEntity = defineAction({
  kind: "cache.refresh",
  summary: "Reload one entity from the database now",
  role: "operator",
  affects: "entity",
  input: z.strictObject({ ...CacheNameInput, id: EntityId }),
  title: ({ entity, id }) => `Refresh ${entity} ${id}`,
  preview: (jvm, { id, ...name }) =>
    readConnectedCache(jvm, name, "Refreshing one entity")
      .andThrough((cache) => requireShared(jvm, cache))
      .andThen((cache) =>
        previewEntry(jvm, cache, id).map(({ target, before }) => ({
          target,
          before,
          after: { entry: "reloaded" },
          effects: [
            "Reads the row now, and updates the entry with it.",
            ...(before.entry === NOT_CACHED
              ? ["It is not cached, so it is refused if the database has no such row."]
              : []),
          ],
        })),
      ),
  apply: (jvm, target, operationId) => perform(jvm, cacheBean(target), "refresh", target.id, operationId),
  readBack: readEntry,
  receipt: cacheReceipt,
});

type InvalidationTarget = CacheTarget & { id?: string | undefined };

export const invalidateCache = defineAction({
  kind: "cache.invalidate",
  summary: "Make the next read reload one entity, or without an id, every entity of the type",
  role: "operator",
  affects: "entity",
  input: z.strictObject({ ...CacheNameInput, id: EntityId.optional() }),
  title: ({ entity, id }) => (id === undefined ? `Invalidate every ${entity}` : `Invalidate ${entity} ${id}`),
  preview: (jvm, { id, ...name }): Reply<Preview<InvalidationTarget>> =>
    id === undefined
      ? readCache(jvm, name)
          .andThrough((cache) => requireShared(jvm, cache))
          .map(previewInvalidateAll)
      : readConnectedCache(jvm, name, "Invalidating one entity")
          .andThrough((cache) => requireShared(jvm, cache))
          .andThen((cache) =>
            previewEntry(jvm, cache, id).map((entry) => ({
              ...entry,
              after: { entry: "invalidated" },
              effects: ["The next read reloads it from the database."],
            })),
          ),
  apply: (jvm, target, operationId) => {
    if (!target.connector) return invalidateStockCache(jvm, target);
    return target.id === undefined
      ? perform(jvm, cacheBean(target), "invalidateAll", operationId)
      : perform(jvm, cacheBean(target), "invalidate", target.id, operationId);
  },
  readBack: readEntry,
  receipt: (jvm, target, operationId) => cacheReceipt(jvm, target, operationId) ?? okAsync(NO_RECORD),
});

function previewInvalidateAll(cache: Cache): Preview<InvalidationTarget> {
  const { entity, entries, versioned, store } = cache;
  const reloads = `The next read of every cached ${entity} goes to the database.`;
  // A store's entries are copies, which no write is merged into, and which leave it when they are invalidated.
  if (store)
    return { target: targetOf(cache), before: entriesOf(cache), after: { entries: 0 }, effects: [], risks: [reloads] };
  return {
    target: targetOf(cache),
    before: { entries },
    after: { entries },
    effects: ["Invalidated entries stay in the count until they are reloaded."],
    risks: [
      reloads,
      ...(versioned === false ? [`${entity} has no @Version, so an update made meanwhile can be lost.`] : []),
      ...(cache.connector
        ? []
        : ["Without the connector no check follows, so a write made meanwhile can leave a stale entry."]),
    ],
  };
}
