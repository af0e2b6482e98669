import { err, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { isSecretName, MASK, maskSecrets, maskTokens } from "@/lib/base/values/secrets";
import { defineAction } from "@/lib/engine/contracts/action";
import { queryJson } from "@/lib/protocols/connector/operations";
import type { Cache } from "../model/cache";
import { isApplicationCache } from "../model/capabilities";
import { resolveId } from "../model/entity-id";
import { CacheNameInput, cacheBean, EntityId, targetOf } from "../model/target";
import { readConnectedCache } from "../read";
import { inspect, NOT_CACHED } from "./entries";
import { requireCapability } from "./preconditions";

const ColumnValue = z.object({
  column: z.string(),
  cached: z.string().nullable(),
  stored: z.string().nullable(),
  differs: z.boolean(),
});
export type ColumnValue = z.infer<typeof ColumnValue>;

const EntryValues = z.object({
  columns: z.array(ColumnValue),
  deleted: z.boolean(),
  truncated: z.boolean().optional(),
});
export type EntryValues = z.infer<typeof EntryValues>;

/** It changes nothing, and is an action so that the look is on record before anything is shown. */
export const revealEntry = defineAction({
  kind: "cache.reveal",
  summary: "Show a cached object's values, and for an entity also those in the database",
  role: "admin",
  discloses: true,
  input: z.strictObject({ ...CacheNameInput, id: EntityId }),
  title: ({ entity, id }) => `View the values of ${entity} ${id}`,
  changesNothing: () => true,
  preview: (jvm, { id, ...name }) =>
    readConnectedCache(jvm, name, "Viewing an entry")
      .andThrough((cache) => requireCapability(jvm, cache, "values"))
      .andThen((cache) => resolveId(jvm, cache, id).map((meant) => ({ cache, meant })))
      .andThrough(({ cache, meant }) => requireCached(jvm, cache, meant))
      .map(({ cache, meant }) => ({
        target: { ...targetOf(cache), id: meant },
        before: {},
        after: {},
        effects: ["The audit log records that you looked, and none of the values."],
      })),
  apply: (jvm, target) =>
    queryJson(jvm, EntryValues, cacheBean(target), "values", target.id).map(({ columns, ...rest }) => ({
      disclosure: { ...rest, columns: columns.map(masked) },
    })),
  readBack: () => okAsync({ values: {} }),
  receipt: () => okAsync({ state: "refused" as const, reason: "The answer was lost, so nothing was shown." }),
});

function requireCached(jvm: Jvm, cache: Cache, id: string): Reply<void> {
  return inspect(jvm, cache, id).andThen(({ entry }) =>
    entry === NOT_CACHED
      ? err(
          failure(
            "refused",
            isApplicationCache(cache)
              ? `The key ${id} is not in ${cache.entity}.`
              : `The ${cache.entity} with the id ${id} is not cached.`,
          ),
        )
      : ok(),
  );
}

function masked({ column, cached, stored, differs }: ColumnValue): ColumnValue {
  const mask = (value: string | null): string | null =>
    value && (isSecretName(column) ? MASK : maskSecrets(maskTokens(value)));
  return { column: maskTokens(column), cached: mask(cached), stored: mask(stored), differs };
}
