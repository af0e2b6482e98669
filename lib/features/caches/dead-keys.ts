import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { formatCount, listed } from "@/lib/base/values/words";
import { defineAction } from "@/lib/engine/contracts/action";
import { perform } from "@/lib/protocols/connector/operations";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { CacheNameInput, cacheBean, cacheReceipt, targetOf } from "./model/target";
import { readCache, readConnectedCache } from "./read";
import type { CacheView } from "./view";

defineFindingKinds("cache", ["dead-keys"]);

/** A few megabytes. A busy cache has some at all times, and removes them by itself. */
const MANY = 10_000;

export const dropDeadKeys = defineAction({
  kind: "cache.drop-dead-keys",
  summary: "Remove the keys of a weak or soft cache whose objects have been garbage collected",
  role: "operator",
  affects: "entity",
  input: z.strictObject(CacheNameInput),
  title: ({ entity }) => `Drop the dead keys of the ${entity} cache`,
  preview: (jvm, name) =>
    readConnectedCache(jvm, name, "Dropping dead keys").andThen((cache) =>
      cache.deadKeys
        ? ok({
            target: targetOf(cache),
            before: { deadKeys: cache.deadKeys },
            after: { deadKeys: 0 },
            effects: ["No entry that still has its object is touched."],
          })
        : err(failure("refused", `The ${cache.entity} cache reports no dead keys.`)),
    ),
  apply: (jvm, target, operationId) => perform(jvm, cacheBean(target), "dropDeadKeys", operationId),
  // The next garbage collection may leave more, so the count afterwards proves nothing wrong.
  readBack: (jvm, target) => readCache(jvm, target).map(({ deadKeys = 0 }) => ({ values: { deadKeys } })),
  receipt: cacheReceipt,
});

export function deadKeyFindings(caches: CacheView[]): Finding[] {
  return caches.flatMap(({ unit, entity, deadKeys = 0, nodes }): Finding[] => {
    if (deadKeys < MANY) return [];
    const found = nodes.flatMap(({ node, reading, deadKeys: keys = 0 }) =>
      reading === "fresh" && keys >= MANY ? [`${formatCount(keys)} on ${node}`] : [],
    );
    if (found.length === 0) return [];
    return [
      {
        kind: "cache.dead-keys",
        severity: "advice",
        title: `The ${entity} cache keeps keys without objects`,
        evidence: `The objects have been garbage collected, but their keys still take heap: ${listed(found)}. EclipseLink removes them only after many more entries have been added.`,
        subject: { unit, entity },
        action: { label: "Drop the keys", request: { kind: "cache.drop-dead-keys", unit, entity } },
      },
    ];
  });
}
