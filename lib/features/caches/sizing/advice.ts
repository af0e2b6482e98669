import { z } from "zod";
import { counted, formatCount } from "@/lib/base/values/words";
import { isSized } from "../model/cache-type";
import { isApplicationCache } from "../model/capabilities";
import { isUnlimited } from "../model/limit";
import { type Curve, hitRateAt, type Setting, sizeFor } from "./curve";

export const Saving = z.object({
  gain: z.number().describe("Over the present hit rate"),
  queriesSaved: z.number().describe("Misses per second, on all nodes together"),
  savedMs: z.number().nullable().describe("Of waiting for misses, per second; null where no miss has been timed"),
});
export type Saving = z.infer<typeof Saving>;

const Advice = Saving.extend({
  size: z.number(),
  hitRate: z.number(),
  heapBytes: z.number().nullable().describe("Of the full cache, on each node"),
});
export type Advice = z.infer<typeof Advice>;

export const Verdict = z.object({
  kind: z.enum(["too-little-data", "grow", "too-costly", "size-will-not-help", "enough", "unsized"]),
  title: z.string(),
  remarks: z.array(z.string()),
  advice: Advice.nullable(),
});
export type Verdict = z.infer<typeof Verdict>;

/** With fewer, chance alone moves a hit rate by several points. */
export const ENOUGH_SAMPLES = 300;

const MIN_GAIN = 0.02;
/** A new cache brings stale data with it, and has to be worth that. */
const MIN_GAIN_OF_NEW_CACHE = 0.3;
const NOTABLE_SHARE = 0.05;
const SHARE_OF_HEAP = 0.1;
export const MAX_SIZE = 10_000_000;

/** The curve holds at once after a change of size, while the measured rate still remembers the old one. */
export function presentHitRate(curve: Curve, { type, size }: Setting): number {
  if (!isSized(type) || size < curve.sharpFrom) return curve.measured;
  return type === "CACHE" && !curve.beatsLru
    ? hitRateAt(curve, size)
    : Math.max(hitRateAt(curve, size), curve.measured);
}

/** The size that comes within a point of the best hit rate, if that is a gain. It does not ask how sure the curve is. */
export function adviceFor(curve: Curve, given: Setting): Advice | null {
  const isUncached = given.type === "NONE";
  const setting = isUncached ? { ...given, size: 0 } : given;
  if (!isSized(setting.type) && !isUncached) return null;
  const { entryBytes, heapBytes, causes } = curve;
  // While new keys keep turning up, the curve has not yet seen all that will be used again.
  const headroom = Math.min(2, 1.2 + 8 * causes.firstUse);
  const wanted = Math.max(sizeFor(curve, bestOf(curve) - 0.01) * headroom, curve.sharpFrom);
  const affordable = entryBytes ? setting.size + (heapBytes * SHARE_OF_HEAP) / entryBytes : MAX_SIZE;
  const size = Math.min(twoDigits(wanted, Math.ceil), twoDigits(affordable, Math.floor), MAX_SIZE);
  const hitRate = hitRateAt(curve, size);
  const gain = hitRate - presentHitRate(curve, setting);
  if (size <= setting.size || gain < (isUncached ? MIN_GAIN_OF_NEW_CACHE : MIN_GAIN)) return null;
  return { size, hitRate, heapBytes: entryBytes && entryBytes * size, ...savingOf(curve, gain) };
}

export function savingOf({ lookupsPerSecond, missMs }: Curve, gain: number): Saving {
  const queriesSaved = gain * lookupsPerSecond;
  return { gain, queriesSaved, savedMs: missMs == null ? null : queriesSaved * missMs };
}

/** The milliseconds that it saves each second. A miss that has not been timed counts as one millisecond. */
export function rankOf({ queriesSaved, savedMs }: Pick<Saving, "queriesSaved" | "savedMs">): number {
  return savedMs ?? queriesSaved;
}

export function verdictOn(curve: Curve, setting: Setting): Verdict {
  if (curve.samples < ENOUGH_SAMPLES) {
    const remark = `A curve needs about ${ENOUGH_SAMPLES} sampled lookups from the last few minutes on a node, and there are ${formatCount(curve.samples)}. It appears as the cache is used.`;
    return { kind: "too-little-data", title: "There is too little data yet", remarks: [remark], advice: null };
  }
  const advice = adviceFor(curve, setting);
  return {
    ...conclusion(curve, setting, advice),
    remarks: [...timeSaved(curve, advice), ...notesOn(curve, setting)],
    advice,
  };
}

export function describeAdvice(advice: Advice, setting: Setting): string {
  const { size, hitRate, heapBytes } = advice;
  const cost = heapBytes === null ? "" : `, for ${formatHeap(heapBytes)},`;
  const change =
    setting.type === "NONE" ? `A cache of ${counted(size, "entry", "entries")}` : `Size ${formatCount(size)}`;
  return `${change} gives about ${wholePercent(hitRate)}${cost} and saves ${formatSaving(advice, setting)}`;
}

/** Such as "310 queries a second". What an application's cache saves is the call of a method. */
export function formatSaving({ queriesSaved }: Saving, setting: Pick<Setting, "kind">): string {
  const saved = roughly(queriesSaved);
  const [one, many] = isApplicationCache(setting) ? ["call", "calls"] : ["query", "queries"];
  return `${saved} ${saved === "1" ? one : many} a second`;
}

export function formatWaiting(ms: number): string {
  return ms >= 1_000 ? `${roughly(ms / 1_000)} s` : `${roughly(ms)} ms`;
}

export function describeUpdates({ updatesPerSecond = 0, lookupsPerSecond }: Curve): string {
  const updates =
    updatesPerSecond * 3_600 < 1
      ? "No recent update of it was seen."
      : `It is updated about ${roughly(updatesPerSecond * 60)} times a minute, or once for every ${roughly(lookupsPerSecond / updatesPerSecond)} lookups.`;
  return `${updates} A write on another node or outside the application would leave a cached copy stale.`;
}

/** To two digits, which is as much as an estimate of heap knows. */
export function formatHeap(bytes: number): string {
  if (bytes >= 1e9) return `${roughly(bytes / 2 ** 30)} GB`;
  if (bytes >= 1e6) return `${roughly(bytes / 2 ** 20)} MB`;
  return bytes >= 1e3 ? `${roughly(bytes / 2 ** 10)} kB` : `${roughly(bytes)} bytes`;
}

export function wholePercent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

function conclusion(curve: Curve, setting: Setting, advice: Advice | null): Pick<Verdict, "kind" | "title"> {
  if (advice) return { kind: "grow", title: describeAdvice(advice, setting) };
  if (setting.type === "NONE") return { kind: "size-will-not-help", title: "A cache would answer few of its lookups" };
  if (setting.type === "CUSTOM")
    return { kind: "unsized", title: "It is not known how many entries this cache can hold, so there is no advice" };
  if (!isSized(setting.type))
    return {
      kind: "unsized",
      title: isUnlimited(setting)
        ? "This cache has no limit on its size"
        : `Size does not limit a ${setting.type} cache`,
    };
  const best = bestOf(curve);
  const needed = sizeFor(curve, best - 0.01);
  if (needed > setting.size && best - presentHitRate(curve, setting) >= 2 * MIN_GAIN)
    return { kind: "too-costly", title: "A size that helps would take more than a tenth of the heap" };

  const { firstUse, expiry, invalidation, bypass, noRow } = curve.causes;
  const [share, cause] = (
    [
      [expiry, "expiry"],
      [invalidation, isApplicationCache(setting) ? "keys that were evicted or never stored" : "invalidation"],
      [bypass, "queries that bypass the cache"],
      [noRow, "ids that have no row"],
      [firstUse, "keys not seen before"],
    ] as const
  ).reduce((most, each) => (each[0] > most[0] ? each : most));
  return share > NOTABLE_SHARE
    ? { kind: "size-will-not-help", title: `A larger size will not help: misses come from ${cause}` }
    : { kind: "enough", title: `Size ${formatCount(setting.size)} is enough` };
}

function timeSaved({ missMs }: Curve, advice: Advice | null): string[] {
  return missMs == null || advice?.savedMs == null
    ? []
    : [
        `A miss takes about ${formatWaiting(missMs)}, so that is ${formatWaiting(advice.savedMs)} less waiting each second.`,
      ];
}

function notesOn(curve: Curve, { type }: Setting): string[] {
  const { causes, beatsLru } = curve;
  const remarks = [
    type === "NONE" && describeUpdates(curve),
    causes.expiry > NOTABLE_SHARE &&
      `Expiry makes ${wholePercent(causes.expiry)} of lookups miss at any size. Only a longer expiry would avoid those misses.`,
    causes.invalidation > NOTABLE_SHARE &&
      `Invalidation makes ${wholePercent(causes.invalidation)} of lookups miss at any size.`,
    causes.firstUse > NOTABLE_SHARE &&
      `${wholePercent(causes.firstUse)} of lookups are for keys not seen before. The curve counts them as misses, and will rise if they come back.`,
    !isSized(type) && "The curve shows what a cache that is limited to each size would answer.",
    beatsLru &&
      "The curve is that of dropping the least recently used. This cache also keeps what is used often, and can do better.",
    /SOFT|WEAK/.test(type) &&
      `Soft and weak types can do better than the curve: ${type} also answers with objects that have not been collected yet.`,
  ];
  return remarks.filter((remark) => typeof remark === "string");
}

function bestOf(curve: Curve): number {
  return hitRateAt(curve, Number.POSITIVE_INFINITY);
}

function twoDigits(value: number, round: (value: number) => number): number {
  const step = 10 ** Math.max(0, Math.floor(Math.log10(value)) - 1);
  return round(value / step) * step;
}

const roughly = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 }).format;
