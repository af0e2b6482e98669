import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { defineAction, expectValues, type Preview, type Values } from "@/lib/core/actions/definition";
import { encodeOptions, perform } from "@/lib/core/connector/operations";
import { type Failure, failure } from "@/lib/core/jolokia/failure";
import { formatDuration, parseDuration } from "@/lib/core/values/duration";
import { count, parsedBy } from "@/lib/core/values/typed-input";
import { formatCount, listed } from "@/lib/core/values/words";
import { breaksIdentity, CACHE_TYPES, type CacheType, parseCacheType } from "./cache-type";
import { type Cache, findCache, readCache, readCaches } from "./read";
import { CacheNameInput, type CacheTarget, cacheBean, cacheReceipt, targetOf } from "./target";

/** Some types allocate their table up front, so a slip of the finger here could take the JVM's heap. */
const MAX_SIZE = 10_000_000;
const MAX_EXPIRY_MS = 3650 * 86_400_000;

function parseExpiry(input: string | number | null): Result<number | null, string> {
  if (input === null || /^\s*(none|never)\s*$/i.test(String(input))) return ok(null);
  const ms = typeof input === "number" ? ok(input) : parseDuration(input);
  return ms.andThen((value) =>
    Number.isInteger(value) && value >= 1 && value <= MAX_EXPIRY_MS
      ? ok(value)
      : err('must be from 1 ms to 10 years, or "none"'),
  );
}

const Input = z
  .strictObject({
    ...CacheNameInput,
    type: z.string().transform(parsedBy(parseCacheType)).optional().describe(CACHE_TYPES.join(", ")),
    size: count(1, MAX_SIZE).optional(),
    expiry: z
      .union([z.string(), z.number(), z.null()], "must be a duration")
      .transform(parsedBy(parseExpiry))
      .optional()
      .describe('Milliseconds, or a duration such as "10m". Null or "none" removes the expiry'),
  })
  .refine(
    ({ type, size, expiry }) => [type, size, expiry].some((given) => given !== undefined),
    "Give a type, a size or an expiry",
  );

interface Change {
  type?: CacheType | undefined;
  size?: number | undefined;
  expiry?: number | null | undefined;
}

type Target = CacheTarget & { change: Change; wanted: Values };

export const configureCache = defineAction({
  kind: "cache.configure",
  summary: "Change an entity's cache type, size or expiry",
  role: "operator",
  input: Input,
  title: ({ entity, type, size, expiry }) => {
    const parts = [
      type && `type ${type}`,
      size && `size ${formatCount(size)}`,
      expiry !== undefined && (expiry === null ? "no expiry" : `expiry ${formatDuration(expiry)}`),
    ];
    return `Set the ${entity} cache to ${listed(parts.filter((part) => typeof part === "string"))}`;
  },
  preview: (jvm, { entity, unit, ...change }) =>
    readCaches(jvm).andThen((caches) =>
      findCache(caches, { entity, unit }).andThen((cache) => previewChange(cache, caches, change)),
    ),
  apply: (jvm, target, ticket) => {
    const { type, size, expiry } = target.change;
    return perform(
      jvm,
      cacheBean(target),
      "configure",
      encodeOptions({ type, size, expiryMs: expiry === null ? "none" : expiry }),
      ticket,
    );
  },
  readBack: (jvm, target) => readCache(jvm, target).map((cache) => expectValues(target.wanted, settingsOf(cache))),
  receipt: cacheReceipt,
  inverse: ({ entity, unit }, { type, size, expiry }) => ({ entity, unit, type, size, expiry }),
});

function settingsOf({ type, size, expiryMs }: Pick<Cache, "type" | "size" | "expiryMs">): Values {
  return { type, size, expiry: expiryMs === null ? null : formatDuration(expiryMs) };
}

export function previewChange(cache: Cache, caches: Cache[], asked: Change): Result<Preview<Target>, Failure> {
  const { entity, unit, referrers } = cache;
  // Naming the present type must not empty the unit's caches.
  const type = asked.type === cache.type ? undefined : asked.type;
  if (type && breaksIdentity(type) && referrers.length > 0) {
    const refer = `${listed(referrers)} ${referrers.length === 1 ? "refers" : "refer"} to it`;
    return err(
      failure(
        "refused",
        `${entity} cannot be ${type}: ${refer}, and would keep stale copies of objects that this cache had dropped.`,
      ),
    );
  }

  const { size = cache.size, expiry = cache.expiryMs } = asked;
  const after = settingsOf({ type: type ?? cache.type, size, expiryMs: expiry });
  const effects = ["The change lasts until the node restarts."];
  const risks: string[] = [];
  if (type) {
    const ofUnit = caches.filter((other) => other.unit === unit);
    const unversioned = ofUnit.filter(({ versioned }) => !versioned).map((other) => other.entity);
    risks.push(
      `A type change empties every cache of the unit ${unit}. The database takes all reads until they fill again.`,
    );
    if (unversioned.length > 0) {
      risks.push(
        `An update made meanwhile can be lost on entities with no @Version: ${listed(unversioned, unversioned.length)}.`,
      );
    }
    effects.unshift("The caches are then checked against the database.");
  }
  const change = { type, size: asked.size ?? size, expiry: asked.expiry };
  return ok({
    target: { ...targetOf(cache), change, wanted: after },
    before: settingsOf(cache),
    after,
    effects,
    risks,
  });
}
