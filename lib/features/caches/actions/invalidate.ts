import { err, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, NO_RECORD, type Preview, type ReadBack } from "@/lib/engine/contracts/action";
import { perform } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import type { Cache } from "../model/cache";
import { can, isApplicationCache } from "../model/capabilities";
import { readSettings } from "../model/settings";
import { CacheNameInput, type CacheTarget, cacheBean, cacheReceipt, EntityId, targetOf } from "../model/target";
import { invalidateStockCache } from "../providers/eclipselink-mbeans";
import { readCache, readConnectedCache } from "../read";
import { entriesOf, inspect, NOT_CACHED, previewEntry } from "./entries";
import { requireCapability } from "./preconditions";

const MAX_IDS = 200;

/** Without ids it stands for the whole cache. `unlisted` marks one whose entries cannot be looked at. */
type Target = CacheTarget & { id?: string | undefined; ids?: string[]; unlisted?: true };

export const invalidateCache = defineAction({
  kind: "cache.invalidate",
  summary: "Make the next read reload one entry, several, or without an id, all entries of a cache",
  role: "operator",
  affects: "entity",
  input: z
    .strictObject({
      ...CacheNameInput,
      id: EntityId.optional(),
      ids: z
        .array(EntityId)
        .min(1, "must have at least one id")
        .max(MAX_IDS, `must have at most ${MAX_IDS} ids`)
        .optional()
        .describe("Several ids or keys, in place of `id`"),
    })
    .refine(({ id, ids }) => id === undefined || ids === undefined, "Give either id or ids"),
  title({ entity, id, ids }) {
    if (ids) return `Invalidate ${entity} ${listed(ids, 5)}`;
    if (id !== undefined) return `Invalidate ${entity} ${id}`;
    // A class is named after one of its objects, and an application's cache seldom is.
    return /^\p{Lu}/u.test(entity) ? `Invalidate every ${entity}` : `Invalidate every entry of ${entity}`;
  },

  preview(jvm, { id, ids, ...name }): Reply<Preview<Target>> {
    const [first, ...others] = distinct(ids ?? (id === undefined ? [] : [id]));
    const found = first === undefined ? readCache(jvm, name) : readConnectedCache(jvm, name, "Invalidating one entity");
    return found
      .andThen((cache) => requireCapability(jvm, cache, first === undefined ? "clear" : "evict"))
      .andThen((cache) => {
        if (first === undefined) return onceIfShared(jvm, cache, previewAll(cache));
        const preview =
          others.length === 0 ? previewOne(jvm, cache, first) : previewSeveral(jvm, cache, [first, ...others]);
        return preview.andThen((planned) => onceIfShared(jvm, cache, planned));
      });
  },

  apply(jvm, { id, ids, ...target }, operationId) {
    if (!target.connector) return invalidateStockCache(jvm, target);
    if (ids) return perform(jvm, cacheBean(target), "invalidateEach", encodeList(ids), operationId);
    return id === undefined
      ? perform(jvm, cacheBean(target), "invalidateAll", operationId)
      : perform(jvm, cacheBean(target), "invalidate", id, operationId);
  },

  // Traffic may reload an entry at any moment, so the state afterwards is recorded, and proves nothing wrong.
  readBack(jvm, { id, ids, unlisted, ...target }): Reply<ReadBack> {
    if (ids || unlisted) return okAsync({ values: {} });
    const values = id === undefined ? readCache(jvm, target).map(entriesOf) : inspect(jvm, target, id);
    return values.map((found) => ({ values: found }));
  },

  receipt: (jvm, target, operationId) => cacheReceipt(jvm, target, operationId) ?? okAsync(NO_RECORD),
});

function previewOne(jvm: Jvm, cache: Cache, id: string): Reply<Preview<Target>> {
  const rest = { after: { entry: "invalidated" }, effects: [`The next read ${reloads(cache, "it")}.`] };
  return isApplicationCache(cache) && !can(cache, "list")
    ? okAsync({ ...rest, target: { ...targetOf(cache), id, unlisted: true }, before: {} })
    : previewEntry(jvm, cache, id).map((entry) => ({ ...entry, ...rest }));
}

function previewSeveral(jvm: Jvm, cache: Cache, ids: string[]): Reply<Preview<Target>> {
  const rest = {
    after: { invalidated: counted(ids.length, "entry", "entries") },
    effects: [`The next read of each ${reloads(cache, "it")}.`],
  };
  // Looking for one key goes through the whole cache.
  if (isApplicationCache(cache)) return okAsync({ ...rest, target: { ...targetOf(cache), ids }, before: {} });
  return readUnitSnapshots(jvm).andThen((units) =>
    units.some(({ unit, capabilities }) => unit === cache.unit && capabilities.includes("cache.invalidate-each"))
      ? ResultAsync.combine(ids.map((id) => previewEntry(jvm, cache, id))).map((entries) => ({
          ...rest,
          target: { ...targetOf(cache), ids: entries.map(({ target }) => target.id) },
          before: { cached: entries.filter(({ before }) => before.entry !== NOT_CACHED).length },
        }))
      : err(
          failure(
            "unsupported",
            "This node's connector takes one id at a time. Upgrade it, or send each id by itself.",
          ),
        ),
  );
}

function previewAll(cache: Cache): Preview<Target> {
  const { entity, entries, versioned } = cache;
  const target = targetOf(cache);
  const load = isApplicationCache(cache)
    ? `The next read of every key in ${entity} ${reloads(cache, "its value")}.`
    : `The next read of every cached ${entity} goes to the database.`;
  // A store's entries are copies, which no write is merged into, and which leave it when they are invalidated.
  if (cache.store) return { target, before: entriesOf(cache), after: { entries: 0 }, effects: [], risks: [load] };
  return {
    target,
    before: { entries },
    after: { entries },
    effects: ["Invalidated entries stay in the count until they are reloaded."],
    risks: [
      load,
      ...(versioned === false ? [`${entity} has no @Version, so an update made meanwhile can be lost.`] : []),
      ...(cache.connector
        ? []
        : ["Without the connector no check follows, so a write made meanwhile can leave a stale entry."]),
    ],
  };
}

/** Nodes that cannot tell which server they use each act for themselves, which is only slower. */
function onceIfShared(jvm: Jvm, cache: Cache, preview: Preview<Target>): Reply<Preview<Target>> {
  if (!cache.shared) return okAsync(preview);
  return readSettings(jvm, cache).map(({ sharedId }) => ({ ...preview, sharedId: sharedId ?? undefined }));
}

function reloads(cache: Cache, what: string): string {
  return isApplicationCache(cache) ? `makes the application load ${what} again` : `reloads ${what} from the database`;
}

function encodeList(ids: string[]): string {
  return ids.map((id) => new URLSearchParams({ "": id }).toString().slice(1)).join("&");
}
