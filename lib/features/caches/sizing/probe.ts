import { errAsync, okAsync, ResultAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy } from "@/lib/base/values/collections";
import { occasionalProbe, type Previous } from "@/lib/engine/readings/probe";
import { WAITING, type WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Cache } from "../model/cache";
import { isSized } from "../model/cache-type";
import { can } from "../model/capabilities";
import { cachesIn } from "../model/table";
import { readCacheTable } from "../read";
import { adviceFor } from "./advice";
import { type Curve, curveOf, type Setting } from "./curve";
import { readReport, readSampledUnits, type SizingReport } from "./report";

/** A cache that a finding may be about, under the name of its hierarchy's root. */
export interface Sized extends Setting {
  unit: string;
  entity: string;
  members: string[];
  curve: Curve;
  tooSmall: boolean;
}

interface Sizing {
  /** The units whose connector samples keys. */
  units: string[];
  /** The counters by `nameOf`, which tell the next read which caches are missing now. */
  misses: Partial<Record<string, number>>;
  caches: Sized[];
}

/** From here on a cache is worth a finding for the heap that it holds. */
export const LARGE_CACHE = 10_000;

/** Curves are read and stored for so many caches of each kind, however many entities a node has. */
const MAX_CURVES = 15;
/** A curve is the costliest thing that a poll reads, so with many caches each poll reads only some. */
const CURVES_AT_A_TIME = 2;
const MIN_MISSES_PER_SECOND = 0.25;

/** Enough to see a gain of ten points, though not yet to name a size. */
const SAMPLES_TO_SUSPECT = 100;

export const sizingProbe = occasionalProbe<Sizing>({
  name: "sizing",
  title: "Cache sizing",
  everyPolls: 4,
  read: (jvm, previous) =>
    ResultAsync.combine([readCacheTable(jvm), readSampledUnits(jvm)]).andThen(([table, units]) => {
      const caches = cachesIn(table, (cache) => units.includes(cache.unit) && can(cache, "sizing"));
      const missing = caches.filter((cache) => mayGain(cache) && missesOf(cache) > 0);
      const misses = Object.fromEntries(missing.map((cache) => [nameOf(cache), missesOf(cache)]));
      const before = previous?.value.caches ?? [];
      const { due, kept } = chooseCurvesToRead(worthReading(caches, previous), before);
      return readCurves(jvm, due, before).map((read) => ({
        units,
        misses,
        caches: [...kept.filter((sized) => !read.some((each) => nameOf(each) === nameOf(sized))), ...read],
      }));
    }),
});

/**
 * Whether a larger size would save the database much work: ten points and a query a second, or three points and fifty.
 * A cache that was too small stays so down to half of that, so that its finding does not come and go.
 */
export function isTooSmall(curve: Curve, setting: Setting, before?: Pick<Sized, "size" | "tooSmall">): boolean {
  const held = before?.tooSmall === true && before.size === setting.size;
  const advice = adviceFor(curve, setting);
  if (!advice || !isSized(setting.type) || (!held && curve.samples < SAMPLES_TO_SUSPECT)) return false;
  const { gain, queriesSaved } = advice;
  const pressure = Math.max(Math.min(gain / 0.1, queriesSaved), Math.min(gain / 0.03, queriesSaved / 50));
  return pressure >= (held ? 0.5 : 1);
}

function nameOf({ unit, entity }: { unit: string; entity: string }): string {
  return `${unit}/${entity}`;
}

/** Whether a larger size, a longer expiry or a first cache could save it a miss. */
function mayGain({ type, expiryMs }: Cache): boolean {
  return isSized(type) || expiryMs !== null || type === "NONE";
}

function missesOf({ misses, uncachedLookups }: Cache): number {
  return uncachedLookups ?? misses ?? 0;
}

function worthReading(caches: Cache[], previous?: Previous<Sizing>): Cache[] {
  const held = new Set(previous?.value.caches.filter(({ tooSmall }) => tooSmall).map(nameOf));
  function missesPerSecond(cache: Cache): number {
    const [now, before] = [missesOf(cache), previous?.value.misses[nameOf(cache)] ?? 0];
    // A counter that fell has started again.
    return (now < before ? now : now - before) / Math.max(1, (previous?.ageMs ?? 0) / 1000);
  }
  const missing = caches
    .filter(mayGain)
    .map((cache) => ({ cache, rate: missesPerSecond(cache) }))
    .filter(({ rate }) => rate >= MIN_MISSES_PER_SECOND)
    .sort((one, other) => other.rate - one.rate)
    .map(({ cache }) => cache);
  const large = caches
    .filter(({ entries }) => entries >= LARGE_CACHE)
    .sort((one, other) => other.entries - one.entries);
  const groups = [
    caches.filter((cache) => held.has(nameOf(cache))),
    missing.filter(({ type }) => isSized(type)),
    missing.filter(({ type }) => !isSized(type)),
    large,
  ];
  return [...new Set(groups.flatMap((group) => group.slice(0, MAX_CURVES)))];
}

/** `before` has the oldest curve first. A cache that has none, or none for its present setting, goes ahead of them all. */
export function chooseCurvesToRead(wanted: Cache[], before: Sized[]): { due: Cache[]; kept: Sized[] } {
  const isOf = (sized: Sized, { unit, entity, type, size }: Cache): boolean =>
    sized.unit === unit && sized.members.includes(entity) && sized.type === type && sized.size === size;
  const oldestFirst = wanted
    .map((cache) => ({ cache, place: before.findIndex((sized) => isOf(sized, cache)) }))
    .sort((one, other) => one.place - other.place);
  const postponed = new Set(oldestFirst.slice(CURVES_AT_A_TIME).map(({ place }) => place));
  return {
    due: oldestFirst.slice(0, CURVES_AT_A_TIME).map(({ cache }) => cache),
    kept: before.filter((_, place) => postponed.has(place)),
  };
}

function readCurves(jvm: Jvm, caches: Cache[], before: Sized[]): Reply<Sized[]> {
  function judge({ unit, type, size }: Cache, report: SizingReport): Sized {
    const cache = { unit, entity: report.root, members: report.members, type, size };
    const curve = curveOf(report, cache);
    const earlier = before.find((each) => nameOf(each) === nameOf(cache));
    return { ...cache, curve, tooSmall: isTooSmall(curve, cache, earlier) };
  }
  const reads = caches.map((cache) =>
    readReport(jvm, cache)
      .map((report) => [judge(cache, report)])
      // A refusal is about one cache, and must not cost the others.
      .orElse((problem) =>
        problem.kind === "invalid"
          ? okAsync(before.filter((each) => nameOf(each) === nameOf(cache)))
          : errAsync(problem),
      ),
  );
  return ResultAsync.combine(reads).map((all) => groupBy(all.flat(), nameOf).map(([first]) => first));
}

/** Whether a node's cache is judged by its curve. A node that has not been asked yet may have one, so it counts too. */
export function hasCurve(node: WatchedNode): (cache: Parameters<typeof can>[0] & { unit: string }) => boolean {
  const reading = node.read(sizingProbe);
  const isUnasked = "reason" in reading && reading.reason === WAITING;
  const units = reading.state === "fresh" ? reading.value.units : [];
  return (cache) => (isUnasked || units.includes(cache.unit)) && can(cache, "sizing");
}
