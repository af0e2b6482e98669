import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import type { Receipt } from "@/lib/engine/contracts/action";
import { connectorBean, settleOperation } from "@/lib/protocols/connector/operations";
import type { Cache } from "./cache";

/** The fields with which every cache action names its cache. */
export const CacheNameInput = {
  entity: text(500).trim().describe("The entity's JPA name or class, or the name of an application's cache"),
  unit: text(500).optional().describe("The persistence unit or cache manager, where the name alone is ambiguous"),
};

/** An id is text, since JSON numbers are rounded past 2^53. A number is taken only where it is exact. */
export const EntityId = z.union(
  [text(2000), z.int().transform(String)],
  "must be a text, or a whole number below 2^53 (send larger ones as text)",
);

export type CacheTarget = Pick<Cache, "unit" | "entity" | "class" | "connector" | "kind">;

export function targetOf({ unit, entity, class: className, connector, kind }: CacheTarget): CacheTarget {
  return { unit, entity, class: className, connector, kind };
}

export function cacheBean({ unit, entity, kind }: CacheTarget): string {
  return connectorBean(kind === "application" ? "ApplicationCache" : "Cache", { unit, entity });
}

export function cacheReceipt(
  jvm: Jvm,
  { unit, connector, kind }: CacheTarget,
  operationId: string,
): Reply<Receipt> | undefined {
  const owner = connectorBean(kind === "application" ? "CacheManager" : "Unit", { unit });
  return connector ? settleOperation(jvm, owner, operationId) : undefined;
}
