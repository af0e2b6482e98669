import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { count, flag, parsedBy } from "@/lib/base/values/typed-input";
import { formatCount, listed } from "@/lib/base/values/words";
import { defineAction, expectValues, type Preview, type Values } from "@/lib/engine/contracts/action";
import { encodeOptions, perform } from "@/lib/protocols/connector/operations";
import { needsConnector } from "@/lib/protocols/eclipselink/units";
import { type Cache, unversionedIn } from "../model/cache";
import { breaksIdentity, CACHE_FLAGS, CACHE_TYPES, type CacheFlag, parseCacheType } from "../model/cache-type";
import { isApplicationCache } from "../model/capabilities";
import { normalizeExpiry, parseExpiry } from "../model/expiry";
import { readSettings } from "../model/settings";
import { CacheNameInput, type CacheTarget, cacheBean, cacheReceipt, targetOf } from "../model/target";
import { resizeStockCache } from "../providers/eclipselink-mbeans";
import { findCache, readCache, readCaches } from "../read";
import { cacheDesiredState, knownSettings, subjectOf } from "./desired-state";
import { requireCapability } from "./preconditions";

/** Some types allocate their table up front, so a slip of the finger here could take the JVM's heap. */
const MAX_SIZE = 10_000_000;

const IGNORED_CHANGES =
  "EclipseLink then ignores any change that leaves the version alone, even after a change notification. Only a refresh or a repair gets past it.";

const Change = z.object({
  type: z.string().transform(parsedBy(parseCacheType)).optional().describe(CACHE_TYPES.join(", ")),
  size: count(1, MAX_SIZE).optional().describe("Objects on each node, such as 5000 or 5k"),
  expiry: z
    .union([z.string(), z.number(), z.null()], "must be a duration")
    .transform(parsedBy(normalizeExpiry))
    .optional()
    .describe('An age such as "10m", a time of day such as "at 03:00", or "none". In JSON also milliseconds, or null'),
  alwaysRefresh: flag().optional(),
  refreshOnlyIfNewer: flag().optional(),
  disableHits: flag().optional(),
});
type Change = z.output<typeof Change>;

type Target = CacheTarget & { change: Change; wanted: Values };

export const configureCache = defineAction({
  kind: "cache.configure",
  summary: "Change a cache's type, size, expiry or refresh settings",
  role: "operator",
  affects: "entity",
  input: z
    .strictObject({ ...CacheNameInput, ...Change.shape })
    .refine(
      ({ entity: _entity, unit: _unit, ...change }) => Object.values(change).some((given) => given !== undefined),
      "Give a type, a size or an expiry",
    ),
  title: ({ entity, type, size, expiry, ...change }) => {
    const parts = [
      type && `type ${type}`,
      size && `size ${formatCount(size)}`,
      expiry !== undefined && (expiry === null ? "no expiry" : `expiry ${expiry}`),
      ...flagsIn(change).map((name) => `${name} ${change[name] ? "on" : "off"}`),
    ];
    return `Set the ${entity} cache to ${listed(parts.filter((part) => typeof part === "string"))}`;
  },
  preview: (jvm, { entity, unit, ...change }) =>
    readCaches(jvm).andThen((caches) =>
      findCache(caches, { entity, unit }).asyncAndThen((cache) =>
        requireChangeable(jvm, cache, change).andThen(() =>
          cache.connector
            ? ResultAsync.combine([readRelated(jvm, cache), readFlags(jvm, cache, change)]).andThen(
                ([related, flags]) =>
                  previewChange(cache, caches, change, flags).map((preview) =>
                    withRelatedCaches(preview, cache, related),
                  ),
              )
            : previewStockChange(cache, change),
        ),
      ),
    ),
  apply: (jvm, { change: { expiry, ...change }, ...target }, operationId) =>
    target.connector
      ? perform(
          jvm,
          cacheBean(target),
          "configure",
          encodeOptions({ ...change, ...expiryOptions(expiry) }),
          operationId,
        )
      : resizeStockCache(jvm, target, Number(target.wanted.size)),
  readBack: (jvm, target) =>
    readCache(jvm, target).andThen((cache) =>
      readFlags(jvm, cache, target.change).map((flags) =>
        expectValues(target.wanted, { ...valuesOf(cache), ...flags }),
      ),
    ),
  receipt: cacheReceipt,
  inverse: ({ entity, unit }, before) => ({ entity, unit, ...before }),
  desiredState: cacheDesiredState,
});

function valuesOf(cache: Cache): Values {
  return cache.connector ? knownSettings(cache) : { size: cache.size };
}

function flagsIn(change: Pick<Change, CacheFlag>): CacheFlag[] {
  return CACHE_FLAGS.filter((flag) => change[flag] !== undefined);
}

/** A store can change only some settings, and those only of some caches. Naming a present value is no change. */
function requireChangeable(jvm: Jvm, cache: Cache, change: Change): Reply<unknown> {
  if (cache.store === undefined) return requireCapability(jvm, cache, "resize");
  const present: Values = { type: cache.type, ...valuesOf(cache) };
  const changes = (field: "type" | "size" | "expiry"): boolean =>
    change[field] !== undefined && change[field] !== present[field];
  const isForeign = changes("type") || flagsIn(change).length > 0 || change.expiry?.startsWith("at ");
  const needed = [
    ...(changes("size") || !cache.connector || cache.type === "NONE" ? ["resize" as const] : []),
    ...(changes("expiry") && !isForeign ? ["expiry" as const] : []),
  ];
  return ResultAsync.combine(needed.map((capability) => requireCapability(jvm, cache, capability))).andThen(() =>
    isForeign
      ? err(
          failure(
            "unsupported",
            `A cache in ${cache.store} has no type, refresh settings or expiry by the time of day. Give a size, or an expiry such as 10m.`,
          ),
        )
      : ok(),
  );
}

/** The root of its hierarchy, and the other entities and collections in its region. */
interface Related {
  /** Null where the node cannot say. */
  root: string | null;
  sharedWith: string[];
}

function readRelated(jvm: Jvm, cache: Cache): Reply<Related> {
  if (isApplicationCache(cache)) return okAsync({ root: cache.entity, sharedWith: [] });
  const related = readSettings(jvm, cache).map(({ root, sharedWith = [] }): Related => ({ root, sharedWith }));
  // Without a store, this only decides which other changes must wait.
  return cache.store === undefined ? related.orElse(() => okAsync({ root: null, sharedWith: [] })) : related;
}

/** The current values of the flags that the change names. */
function readFlags(jvm: Jvm, cache: Cache, change: Change): Reply<Values> {
  const flags = flagsIn(change);
  if (flags.length === 0) return okAsync({});
  return readSettings(jvm, cache).andThen((settings) => {
    const fixed = flags.filter((flag) => !settings.live.includes(flag));
    return fixed.length > 0
      ? err(failure("unsupported", `${listed(fixed)} would not take effect on a running node. Set it with @Cache.`))
      : ok(Object.fromEntries(flags.map((flag) => [flag, settings[flag]])));
  });
}

function expiryOptions(expiry: Change["expiry"]): Record<string, string | number> {
  if (expiry === undefined) return {};
  const { expiryMs, expiresAt } = parseExpiry(expiry)._unsafeUnwrap();
  return expiresAt === null ? { expiryMs: expiryMs ?? "none" } : { expiresAt };
}

function previewChange(cache: Cache, caches: Cache[], asked: Change, flags: Values): Result<Preview<Target>, Failure> {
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

  const before = { ...valuesOf(cache), ...flags };
  // An undo names the present expiry, which a node would take for a wish to end its time to idle.
  const expiry = cache.idleMs !== null && asked.expiry === before.expiry ? undefined : asked.expiry;
  const after = { ...before, ...Object.fromEntries(Object.entries(asked).filter(([, value]) => value !== undefined)) };
  const effects = [
    type && "The caches are then checked against the database.",
    asked.expiry?.startsWith("at ") && "The time of day is that of each node's own time zone.",
    flagsIn(asked).length > 0 && "Refresh settings reach queries, and a find ignores them.",
  ];
  return ok({
    target: { ...targetOf(cache), change: { ...asked, type, expiry, size: asked.size ?? cache.size }, wanted: after },
    subject: subjectOf(cache, asked),
    before,
    after,
    effects: effects.filter((effect) => typeof effect === "string"),
    risks: [...(type ? typeChangeRisks(unit, caches) : []), ...(asked.refreshOnlyIfNewer ? [IGNORED_CHANGES] : [])],
  });
}

function withRelatedCaches(changed: Preview<Target>, { unit }: Cache, { root, sharedWith }: Related): Preview<Target> {
  // A type change empties every cache of the unit.
  const alsoChanges: Values[] = changed.target.change.type
    ? [{ unit }]
    : [root, ...sharedWith].map((entity) => ({ unit, entity }));
  const preview = { ...changed, alsoChanges };
  if (sharedWith.length === 0) return preview;
  const effect = `It also changes ${listed(sharedWith)}, in the same region. Keep a setting for only one of them.`;
  return { ...preview, effects: [...(preview.effects ?? []), effect] };
}

function typeChangeRisks(unit: string, caches: Cache[]): string[] {
  const unversioned = unversionedIn(caches, unit);
  return [
    `A type change empties every cache of the unit ${unit}. The database takes all reads until they fill again, and under load a fault in EclipseLink can fail a request meanwhile.`,
    ...(unversioned.length > 0
      ? [
          `An update made meanwhile can be lost on entities with no @Version: ${listed(unversioned, unversioned.length)}.`,
        ]
      : []),
  ];
}

/** EclipseLink's own way to change a type leaves stale objects behind, so only the size is offered. */
function previewStockChange(cache: Cache, asked: Change): Result<Preview<Target>, Failure> {
  const { type = cache.type, size = cache.size, expiry } = asked;
  if (type !== cache.type || expiry !== undefined || flagsIn(asked).length > 0)
    return err(needsConnector("Changing anything but the size"));
  return ok({
    target: { ...targetOf(cache), change: {}, wanted: { size } },
    subject: subjectOf(cache, asked),
    // EclipseLink's own MBeans do not say which entities share a cache.
    alsoChanges: [{ unit: cache.unit }],
    before: valuesOf(cache),
    after: { size },
    effects: ["Without the connector the size is lost when the cache is next emptied."],
  });
}
