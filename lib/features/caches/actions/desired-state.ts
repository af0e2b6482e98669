import { z } from "zod";
import { text } from "@/lib/base/values/text";
import { listed } from "@/lib/base/values/words";
import type { Subject, Values } from "@/lib/engine/contracts/action";
import type { DesiredState } from "@/lib/engine/contracts/desired-state";
import { formatValues, omit } from "@/lib/engine/contracts/values";
import { knows } from "@/lib/protocols/connector/unknown-fields";
import { type Cache, unversionedIn } from "../model/cache";
import { CACHE_FLAGS } from "../model/cache-type";
import { can, isApplicationCache } from "../model/capabilities";
import { formatExpiry } from "../model/expiry";
import { isUnlimited } from "../model/limit";
import { cacheProbe, polledCaches } from "../probe";
import { propertiesOf } from "./permanent-configuration";

export function subjectOf({ unit, entity, epoch }: Cache, change: Record<string, unknown>): Subject {
  return { names: { unit, entity }, fields: Object.keys(change).filter((field) => change[field] !== undefined), epoch };
}

/** The type, size and expiry as far as the node knows them, so that an unknown one matches no wanted value. */
export function knownSettings(cache: Cache): Values {
  // "No expiry" would be untrue of a cache whose entries expire when idle, unless an expiry can be set beside that.
  const isOnlyIdle = cache.idleMs !== null && cache.expiryMs === null && !can(cache, "expiry");
  return {
    ...(knows(cache, "size") && !isApplicationCache(cache) ? { type: cache.type } : {}),
    ...(knows(cache, "size") && !(cache.store && isUnlimited(cache)) ? { size: cache.size } : {}),
    ...(cache.connector && knows(cache, "expiry") && !isOnlyIdle ? { expiry: formatExpiry(cache) } : {}),
  };
}

export const cacheDesiredState: DesiredState = {
  section: "caches",
  subject: z.object({
    unit: text(500).describe("The persistence unit or cache manager"),
    entity: text(500).describe("The entity's JPA name, or the cache's name"),
  }),
  fields: ["type", "size", "expiry", ...CACHE_FLAGS],
  nameOf: ({ entity }) => `the ${entity} cache`,

  polled(node, { unit, entity }) {
    const [cache] = polledCaches(node, (each) => each.unit === unit && each.entity === entity);
    if (!cache || node.read(cacheProbe).state !== "fresh") return undefined;
    const flags = Object.fromEntries(CACHE_FLAGS.map((flag) => [flag, cache.flags.includes(flag)]));
    return {
      epoch: cache.epoch,
      values: { ...knownSettings(cache), ...(cache.connector && !isApplicationCache(cache) ? flags : {}) },
    };
  },

  hazard(node, { unit }, field) {
    const connected = polledCaches(node).filter(({ connector }) => connector);
    const unversioned = field === "type" ? unversionedIn(connected, String(unit)) : [];
    return unversioned.length > 0
      ? `A type change empties the unit's caches, which can lose an update to an entity with no @Version (${listed(unversioned, 3)}). The app's policy leaves that to an admin.`
      : undefined;
  },

  source({ unit, entity }, values, nodes) {
    const store = nodes.flatMap((node) => polledCaches(node, (each) => each.unit === unit && each.entity === entity))[0]
      ?.store;
    if (store)
      return { properties: {}, notes: [`${entity} needs ${formatValues(values)} in ${store}'s configuration.`] };
    const type = typeof values.type === "string" ? values.type : undefined;
    const size = typeof values.size === "number" ? values.size : undefined;
    const rest = omit(values, type === "CACHE" ? ["size"] : ["type", "size"]);
    return {
      properties: propertiesOf(String(entity), { type, size }),
      notes:
        Object.keys(rest).length > 0 ? [`${entity} needs @Cache for ${formatValues(rest)}: there is no property.`] : [],
    };
  },
};
