import { z } from "zod";
import { distinct, type NonEmpty, sum } from "@/lib/base/values/collections";
import { isSized } from "../model/cache-type";
import type { CacheKind } from "../model/capabilities";
import type { SizingReport } from "./report";

export const Causes = z.object({
  firstUse: z.number(),
  expiry: z.number(),
  invalidation: z.number(),
  bypass: z.number(),
  noRow: z.number(),
});
export type Causes = z.infer<typeof Causes>;

export const Curve = z.object({
  points: z
    .array(z.tuple([z.number(), z.number()]))
    .describe("Pairs of size and hit rate. The curve is linear between them, and flat after the last"),
  sharpFrom: z.number().describe("Below this size too few of the sampled keys fit for the curve to be trusted"),
  samples: z.number().describe("About how many recent lookups it is based on"),
  lookupsPerSecond: z.number(),
  measured: z.number().describe("The real hit rate of the same lookups"),
  causes: Causes.describe("The shares of lookups that miss at any size"),
  entryBytes: z.number().nullable().describe("The heap that an entry takes; null while the cache is empty"),
  heapBytes: z.number().describe("The JVM's maximum"),
  beatsLru: z
    .boolean()
    .optional()
    .describe("The cache also weighs how often a key is used, and can do better than this"),
  expiries: z
    .array(z.tuple([z.number(), z.number()]))
    .optional()
    .describe("Pairs of expiry in milliseconds and hit rate at the current size, up to a third of the time watched"),
  missMs: z.number().nullish().describe("The mean time of a recent miss"),
  updatesPerSecond: z.number().optional().describe("Counted only for an entity that has no cache"),
});
export type Curve = z.infer<typeof Curve>;

export interface Setting {
  type: string;
  size: number;
  kind?: CacheKind | undefined;
}

type Point = Curve["points"][number];
type Bin = SizingReport["reuses"][number];

const MIN_SAMPLED_KEYS = 8;

/** How far the stored line may stray from the histogram. */
const TOLERANCE = 0.002;

/**
 * The hit rate of an LRU cache at each size. Only misses are taken from the sample, and they are set against the exact
 * count of lookups. So a hot key that is in the sample by luck, or not, changes nothing: the adjustment of SHARDS.
 */
export function curveOf(report: SizingReport, { type, size }: Setting): Curve {
  const { lookUps, hits, invalidated, entries } = report;
  const shareOf = (count: number): number => (lookUps > 0 ? Math.min(1, count / lookUps) : 0);

  // Nobody sees an evicted entry being invalidated, so it is taken to happen as often as to those that stayed.
  const spoilt = isSized(type) && invalidated > 0 ? invalidated / (invalidated + hits) : 0;
  const bins = report.reuses.map(
    ([above, upTo, count]): Bin => [above, upTo, above < size ? count : count * (1 - spoilt)],
  );
  const unseen = beyond(report.reuses, 0) - beyond(bins, 0);
  // What a query or a write put there is known to be a hit only in a cache as large as this one.
  if (report.preloaded > 0 && entries > 0) bins.push([entries - 1, entries, report.preloaded]);

  const causes = {
    firstUse: shareOf(report.firstUses),
    expiry: shareOf(report.expired + report.wouldExpire),
    invalidation: shareOf(invalidated + unseen + (report.removed ?? 0)),
    bypass: shareOf(report.bypassed),
    noRow: shareOf(report.noRow),
  };
  const ceiling = lookUps > 0 ? 1 - sum(Object.values(causes), (share) => share) : 0;
  const sizes = ascending([1, ...bins.flatMap(([above, upTo]) => [Math.max(1, above), upTo])]);
  return {
    points: thinned(sizes.map((at) => [at, rounded(Math.max(0, ceiling - shareOf(beyond(bins, at))))])),
    sharpFrom: report.rate === 1 ? 1 : Math.ceil(MIN_SAMPLED_KEYS / report.rate),
    samples: Math.round(lookUps * report.rate),
    lookupsPerSecond: report.seconds > 0 ? lookUps / report.seconds : 0,
    measured: shareOf(hits),
    causes,
    entryBytes: report.entryBytes,
    heapBytes: report.heapBytes,
    beatsLru: report.beatsLru,
    expiries: expiryCurveOf(report, shareOf(hits + (report.expiredOnly ?? 0))),
    missMs: report.missMs,
    updatesPerSecond: report.seconds > 0 ? (report.updates ?? 0) / report.seconds : 0,
  };
}

/** Each expiry takes its own misses off the hit rate that the cache would have with none. */
function expiryCurveOf({ expiries = [] }: SizingReport, withoutExpiry: number): Point[] {
  let best = 0;
  return expiries
    .filter(([, , lookups]) => lookups > 0)
    .map(([expiryMs, expired, lookups]) => {
      // Only chance can make a longer expiry look worse.
      best = Math.max(best, withoutExpiry - expired / lookups);
      return [expiryMs, rounded(best)];
    });
}

export function hitRateAt({ points }: Pick<Curve, "points">, size: number): number {
  let before: Point | undefined;
  for (const point of points) {
    if (point[0] >= size) return before ? between(before, point, size) : point[1];
    before = point;
  }
  return before?.[1] ?? 0;
}

/** The least size that reaches a hit rate, which must be no higher than the curve's last. */
export function sizeFor({ points }: Curve, hitRate: number): number {
  const next = points.findIndex(([, rate]) => rate >= hitRate);
  const [before, after] = [points[next - 1], points.at(next)];
  return before && after ? between([before[1], before[0]], [after[1], after[0]], hitRate) : (after?.[0] ?? 1);
}

/** The app's curve if every node has the same size. Each node weighs as much as it is used. */
export function mergeCurves(nodes: NonEmpty<{ curve: Curve }>): Curve {
  const curves = nodes.map(({ curve }) => curve);
  const lookupsPerSecond = sum(curves, (curve) => curve.lookupsPerSecond);
  const mean = (of: (curve: Curve) => number): number =>
    sum(
      curves,
      (curve) => of(curve) * (lookupsPerSecond ? curve.lookupsPerSecond / lookupsPerSecond : 1 / curves.length),
    );
  const weighed = curves.flatMap(({ entryBytes }) => entryBytes ?? []);
  const timed = curves.flatMap(({ missMs }) => missMs ?? []);
  const sizes = ascending(curves.flatMap(({ points }) => points.map(([size]) => size)));
  return {
    points: thinned(sizes.map((size) => [size, rounded(mean((curve) => hitRateAt(curve, size)))])),
    sharpFrom: Math.max(...curves.map(({ sharpFrom }) => sharpFrom)),
    // Each cache warms up by itself, so a hundred nodes that have just started know no more than one.
    samples: Math.round(mean(({ samples }) => samples)),
    lookupsPerSecond,
    measured: mean(({ measured }) => measured),
    causes: {
      firstUse: mean(({ causes }) => causes.firstUse),
      expiry: mean(({ causes }) => causes.expiry),
      invalidation: mean(({ causes }) => causes.invalidation),
      bypass: mean(({ causes }) => causes.bypass),
      noRow: mean(({ causes }) => causes.noRow),
    },
    entryBytes: weighed.length > 0 ? sum(weighed, (bytes) => bytes) / weighed.length : null,
    heapBytes: Math.min(...curves.map(({ heapBytes }) => heapBytes)),
    beatsLru: nodes[0].curve.beatsLru,
    expiries: watchedByAll(curves).map((at, index) => [
      at,
      rounded(mean(({ expiries }) => expiries?.[index]?.[1] ?? 0)),
    ]),
    missMs: timed.length > 0 ? sum(timed, (ms) => ms) / timed.length : null,
    updatesPerSecond: sum(curves, ({ updatesPerSecond = 0 }) => updatesPerSecond),
  };
}

/** The expiries that every node with traffic has been watching for long enough. */
function watchedByAll(curves: Curve[]): number[] {
  const [fewest = []] = curves
    .filter(({ lookupsPerSecond }) => lookupsPerSecond > 0)
    .map(({ expiries = [] }) => expiries)
    .sort((one, other) => one.length - other.length);
  return fewest.map(([expiryMs]) => expiryMs);
}

/** The lookups that need more than this size. */
function beyond(bins: Bin[], size: number): number {
  let lookUps = 0;
  // Bins and points are not destructured here or below, as that would be most of the work.
  for (const bin of bins) if (bin[1] > size) lookUps += bin[2] * Math.min(1, (bin[1] - size) / (bin[1] - bin[0]));
  return lookUps;
}

function between(from: Point, to: Point, x: number): number {
  return from[1] + ((to[1] - from[1]) * (x - from[0])) / (to[0] - from[0]);
}

/** Leaves out the points that a straight line would nearly pass through. */
function thinned(points: Point[]): Point[] {
  let kept = 0;
  return points.filter((_, index) => {
    const [from, next] = [points[kept], points[index + 1]];
    const needless =
      index > 0 &&
      from &&
      next &&
      points
        .slice(kept + 1, index + 1)
        .every((point) => Math.abs(between(from, next, point[0]) - point[1]) <= TOLERANCE);
    if (!needless) kept = index;
    return !needless;
  });
}

function ascending(sizes: number[]): number[] {
  return distinct(sizes).sort((one, other) => one - other);
}

function rounded(share: number): number {
  return Math.round(share * 10_000) / 10_000;
}
