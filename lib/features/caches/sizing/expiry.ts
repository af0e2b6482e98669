import { z } from "zod";
import { formatDuration } from "@/lib/base/values/duration";
import type { Cache } from "../model/cache";
import { formatSaving, Saving, savingOf, wholePercent } from "./advice";
import type { Curve, Setting } from "./curve";

export const ExpiryAdvice = Saving.extend({ expiryMs: z.number(), hitRate: z.number() });
export type ExpiryAdvice = z.infer<typeof ExpiryAdvice>;

/** A longer expiry serves older data, so it has to buy more than a larger size does. */
const MIN_GAIN = 0.05;

/** Whoever chose the expiry had some limit on staleness in mind. */
const MAX_FACTOR = 10;

/** The connector simulates only an expiry that counts from the write, in a cache that one node fills. */
export function hasExpiryCurve(cache: Pick<Cache, "type" | "idleMs" | "expiresAt" | "shared">, nodes: number): boolean {
  return cache.type !== "NONE" && cache.idleMs === null && cache.expiresAt === null && !(cache.shared && nodes > 1);
}

/** Undefined outside the expiries that have been watched. Between two of them it is linear on a logarithmic scale. */
export function hitRateAtExpiry({ expiries = [] }: Pick<Curve, "expiries">, expiryMs: number): number | undefined {
  const next = expiries.findIndex(([at]) => at >= expiryMs);
  const [before, after] = [expiries[next - 1], expiries[next]];
  if (after?.[0] === expiryMs) return after[1];
  if (!before || !after) return undefined;
  return before[1] + ((after[1] - before[1]) * Math.log(expiryMs / before[0])) / Math.log(after[0] / before[0]);
}

/** The shortest expiry that comes within a point of the best one in reach, if that is a gain. */
export function expiryAdviceFor(curve: Curve, expiryMs: number | null | undefined): ExpiryAdvice | null {
  const present = expiryMs ? hitRateAtExpiry(curve, expiryMs) : undefined;
  if (!expiryMs || present === undefined) return null;
  const longer = (curve.expiries ?? []).filter(([at]) => at > expiryMs && at <= expiryMs * MAX_FACTOR);
  const best = Math.max(...longer.map(([, hitRate]) => hitRate));
  const [at, hitRate] = longer.find(([, rate]) => rate >= best - 0.01) ?? [];
  if (at === undefined || hitRate === undefined || hitRate - present < MIN_GAIN) return null;
  return { expiryMs: at, hitRate, ...savingOf(curve, hitRate - present) };
}

export function describeExpiryAdvice(advice: ExpiryAdvice, cache: Pick<Setting, "kind">): string {
  return `An expiry of ${formatDuration(advice.expiryMs)} gives about ${wholePercent(advice.hitRate)} and saves ${formatSaving(advice, cache)}`;
}

export function describeStaleness({ expiryMs }: ExpiryAdvice): string {
  return `An entry can then be up to ${formatDuration(expiryMs)} old.`;
}
