import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { defineAction, type Values } from "@/lib/engine/contracts/action";
import { perform, query } from "@/lib/protocols/connector/operations";
import { knownEntries } from "@/lib/protocols/connector/unknown-fields";
import type { Cache } from "../model/cache";
import { resolveId } from "../model/entity-id";
import { CacheNameInput, type CacheTarget, cacheBean, cacheReceipt, EntityId, targetOf } from "../model/target";
import { readConnectedCache } from "../read";
import { requireCapability } from "./preconditions";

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

export function previewEntry(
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

export const refreshEntity = defineAction({
  kind: "cache.refresh",
  summary: "Reload one entity from the database now",
  role: "operator",
  affects: "entity",
  input: z.strictObject({ ...CacheNameInput, id: EntityId }),
  title: ({ entity, id }) => `Refresh ${entity} ${id}`,
  preview: (jvm, { id, ...name }) =>
    readConnectedCache(jvm, name, "Refreshing one entity")
      .andThrough((cache) => requireCapability(jvm, cache, "refresh"))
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
  // Traffic may evict the entry at any moment, so its state afterwards is recorded, and proves nothing wrong.
  readBack: (jvm, target) => inspect(jvm, target, target.id).map((values) => ({ values })),
  receipt: cacheReceipt,
});
