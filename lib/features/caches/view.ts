import { z } from "zod";
import { extended, mostCommon, type NonEmpty, sum, sumKnown } from "@/lib/base/values/collections";
import { differing, Freshness, type OnNode, type Subject, subjectsOf } from "@/lib/engine/fleet/combine";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { CheckRow } from "@/lib/protocols/connector/unit-snapshot";
import {
  IdleMs,
  knows,
  Unknown,
  type UnknownField,
  unknownOverall,
  withMostKnown,
} from "@/lib/protocols/connector/unknown-fields";
import {
  type Adjustment,
  type Adjustments,
  fieldsOnTrial,
  NO_ADJUSTMENTS,
  OnTrial,
  typicalOf,
} from "@/lib/services/desired-settings/adjustments";
import { knownSettings } from "./actions/desired-state";
import { CACHE_KINDS, CAPABILITIES, capabilitiesOf } from "./model/capabilities";
import { parseExpiry } from "./model/expiry";
import { type CacheDefinition, cacheKey, type PolledCache } from "./model/table";
import { ratesOf } from "./model/traffic";
import { cachesOnNodes } from "./probe";
import { staleLeft } from "./staleness/verdict";

export const SETTINGS = ["type", "size", "expiryMs", "expiresAt"] as const;

const Figures = Freshness.extend({
  type: z
    .string()
    .describe(
      "EclipseLink's cache type. With a store it is CACHE for a limit, FULL for none, CUSTOM if unknown, and NONE if not cached",
    ),
  size: z.number().describe("With a store, 0 where it has no limit, or where `unknown` lists it"),
  store: z
    .string()
    .optional()
    .describe("The library that holds the entries, such as Caffeine, unless the provider does"),
  expiryMs: z.number().nullable(),
  expiresAt: z.string().nullable().describe("The time of day at which all entries expire"),
  idleMs: IdleMs,
  unknown: Unknown,
  onTrial: OnTrial,
  connector: z.boolean().describe("False for a cache that is read through its library's own MBeans"),
  entries: z.number(),
  deadKeys: z.number().optional().describe("Keys of a weak or soft cache whose objects have been garbage collected"),
  hits: z.number().nullable().describe("Since the node started"),
  misses: z.number().nullable().describe("Since the node started"),
  lockFailures: z.number().nullable().describe("Optimistic lock failures since the node started"),
  stale: z.number().nullable().describe("Found by a check and not fixed since; null with no check in the last hour"),
  hitRate: z.number().nullable().describe("From 0 to 1, over about the last half minute; null without lookups"),
  lookupsPerSecond: z.number().nullable(),
  missMs: z.number().nullish().describe("The mean time of an application cache's recent misses"),
});

const CheckView = CheckRow.omit({ entity: true, ticket: true, ageMs: true }).extend({
  endedAt: z.iso.datetime().nullable(),
});
export type CheckView = z.infer<typeof CheckView>;

const Range = z.object({ min: z.number(), median: z.number(), max: z.number() }).nullable();

const Spread = z
  .object({
    nodes: z.number().describe("How many nodes report the cache"),
    counted: z.number().describe("Those that the totals and ranges come from"),
    withStale: z.number().describe("Those that hold stale entries"),
    outliers: z.number().describe("Those that stand out. Always 0 in an app of up to 10 nodes"),
    hitRate: Range,
    lookupsPerSecond: Range,
    entries: Range,
  })
  .describe("How the nodes compare. Absent with `nodes=all`");
export type Spread = z.infer<typeof Spread>;

export const CacheView = Figures.extend({
  entity: z.string().describe("The entity's JPA name, or the name of an application's cache"),
  unit: z.string().describe("The persistence unit, or the cache manager"),
  kind: z.enum(CACHE_KINDS),
  capabilities: z.array(z.enum(CAPABILITIES)).describe("What it can do on at least one node"),
  shared: z.boolean().optional().describe("The nodes use the same entries, so `entries` is not their sum"),
  keyWithoutEquals: z.string().nullish().describe("A class in its keys that lacks equals or hashCode"),
  class: z.string(),
  versioned: z.boolean().nullable(),
  referrers: z.array(z.string()),
  differs: z
    .array(z.enum(SETTINGS))
    .describe("Settings on which nodes disagree; the app then shows the kept ones, or those of most nodes"),
  nodes: z.array(
    Figures.extend({
      node: z.string(),
      check: CheckView.nullable().describe("The latest staleness check"),
      standsOut: z.array(z.string()).optional().describe("Why it is listed as an outlier"),
    }),
  ),
  spread: Spread.optional(),
});
export type CacheView = z.infer<typeof CacheView>;

export function cachesOf(
  nodes: readonly WatchedNode[],
  adjustments: Adjustments = NO_ADJUSTMENTS,
  isWanted?: (cache: CacheDefinition) => boolean,
): CacheView[] {
  const rows = cachesOnNodes(nodes, isWanted).map((row) =>
    extended(
      row,
      adjustments.of({ unit: row.unit, entity: row.entity }, row.node, () => knownSettings(row)),
    ),
  );
  return subjectsOf(rows, cacheKey)
    .map(viewOf)
    .sort((one, other) => one.entity.localeCompare(other.entity));
}

// The next two functions write out their fields, because V8 builds a literal several times faster than a copy with
// additions. An app of 200 nodes can have 40,000 caches.

function viewOf({ nodes, counted, reading, readAt }: Subject<PolledCache & Adjustment>): CacheView {
  const { shown, unknown, differs } = settingsOf(counted);
  const entries = entriesOf(counted);
  const { hitRate, lookupsPerSecond } = ratesOf(counted.map(({ recent }) => recent));
  return {
    entity: shown.entity,
    unit: shown.unit,
    class: shown.class,
    kind: counted[0].kind ?? "entity",
    capabilities: capabilitiesOf(counted),
    shared: shown.shared,
    keyWithoutEquals: counted.find(({ keyWithoutEquals }) => keyWithoutEquals)?.keyWithoutEquals,
    versioned: shown.versioned,
    referrers: shown.referrers,
    reading,
    readAt,
    type: shown.type,
    size: shown.size,
    store: shown.store,
    expiryMs: shown.expiryMs,
    expiresAt: shown.expiresAt,
    idleMs: shown.idleMs,
    unknown: entries.unknown ?? unknown,
    differs,
    onTrial: fieldsOnTrial(counted),
    connector: shown.connector,
    entries: entries.entries,
    deadKeys: sum(counted, ({ deadKeys }) => deadKeys ?? 0) || undefined,
    hits: sumKnown(counted, ({ hits }) => hits),
    misses: sumKnown(counted, ({ misses }) => misses),
    lockFailures: sumKnown(counted, ({ lockFailures }) => lockFailures),
    stale: sumKnown(counted, staleOf),
    hitRate,
    lookupsPerSecond,
    missMs: meanMissMs(counted),
    nodes: nodes.map(figuresOf),
  };
}

function figuresOf(cache: OnNode<PolledCache> & Adjustment): CacheView["nodes"][number] {
  const { hitRate, lookupsPerSecond } = ratesOf([cache.recent]);
  return {
    node: cache.node,
    reading: cache.reading,
    readAt: cache.readAt,
    type: cache.type,
    size: cache.size,
    store: cache.store,
    expiryMs: cache.expiryMs,
    expiresAt: cache.expiresAt,
    idleMs: cache.idleMs,
    unknown: cache.unknown,
    onTrial: fieldsOnTrial([cache]),
    connector: cache.connector,
    entries: cache.entries,
    deadKeys: cache.deadKeys,
    hits: cache.hits,
    misses: cache.misses,
    lockFailures: cache.lockFailures,
    stale: staleOf(cache),
    hitRate,
    lookupsPerSecond,
    missMs: cache.missMs,
    check: checkOf(cache),
  };
}

/** The settings of most nodes, trials aside. A node that does not know a setting does not disagree on it. */
function settingsOf<Node extends PolledCache & Adjustment>([first, ...others]: NonEmpty<Node>): { shown: Node } & Pick<
  CacheView,
  "unknown" | "differs"
> {
  const nodes: NonEmpty<Node> = [withoutTrial(first), ...others.map(withoutTrial)];
  const shown = mostCommon(typicalOf(withMostKnown(nodes)), (cache) =>
    SETTINGS.map((setting) => cache[setting]).join(),
  );
  const knowing = (field: UnknownField): Node[] =>
    knows(shown, field) ? nodes.filter((node) => knows(node, field)) : [];
  // A node without the connector cannot say what its expiry is.
  const withExpiry = nodes.every(({ connector }) => connector) ? knowing("expiry") : [];
  return {
    shown,
    unknown: unknownOverall(shown, nodes),
    differs: [...differing(knowing("size"), ["type", "size"]), ...differing(withExpiry, ["expiryMs", "expiresAt"])],
  };
}

/** Each node of a shared cache counts the same entries, and one that has counted them is enough. */
function entriesOf(nodes: NonEmpty<PolledCache>): Pick<CacheView, "entries"> & Partial<Pick<CacheView, "unknown">> {
  if (!nodes[0].shared) return { entries: sum(nodes, ({ entries }) => entries) };
  const [counting] = nodes.filter((node) => knows(node, "entries")).sort((one, other) => other.entries - one.entries);
  return counting ? { entries: counting.entries, unknown: counting.unknown } : { entries: 0 };
}

function meanMissMs(nodes: PolledCache[]): number | undefined {
  const timed = nodes.filter(({ missMs, misses }) => missMs != null && misses);
  if (timed.length === 0) return undefined;
  return sum(timed, ({ missMs, misses }) => (missMs ?? 0) * (misses ?? 0)) / sum(timed, ({ misses }) => misses ?? 0);
}

function withoutTrial<Node extends PolledCache & Adjustment>(cache: Node): Node {
  if (Object.keys(cache.afterTrial).length === 0) return cache;
  const { expiry, ...rest } = cache.afterTrial;
  return {
    ...cache,
    ...rest,
    ...(typeof expiry === "boolean" || expiry === undefined ? {} : parseExpiry(expiry).unwrapOr({})),
  };
}

function staleOf({ verdict }: PolledCache): number | null {
  return verdict ? staleLeft(verdict) : null;
}

/** The node gives an age rather than a time, since its clock may be off. */
function checkOf({ check, readAt }: OnNode<PolledCache>): CheckView | null {
  if (!check) return null;
  return { ...check, endedAt: check.ageMs === null ? null : new Date(Date.parse(readAt) - check.ageMs).toISOString() };
}
