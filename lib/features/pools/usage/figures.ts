import { z } from "zod";
import { sum } from "@/lib/base/values/collections";
import type { Pool } from "../pool";
import type { Pairs, Usage } from "./schema";

const Millis = z.number().nullable();

export const UsageFigures = z
  .object({
    borrows: z.number().describe("Since the connector found the pool, with those that timed out"),
    timeouts: z.number().nullable().describe("Since the connector found the pool; null where it does not report them"),
    peak: z.number().describe("The most connections in use at once"),
    waitP50Ms: Millis,
    waitP99Ms: Millis,
    waitMaxMs: Millis,
    holdP50Ms: Millis,
    holdP99Ms: Millis,
    holdMaxMs: Millis,
  })
  .describe("The peak and the times cover the last poll interval. A time is null if nothing was borrowed or returned");
export type UsageFigures = z.infer<typeof UsageFigures>;

export function figuresBetween(
  before: Usage | null | undefined,
  now: Usage,
  pool: Pick<Pool, "active" | "capabilities">,
): UsageFigures {
  const since = (maxima: Pairs): number =>
    Math.max(0, ...maxima.filter(([second]) => second >= (before?.second ?? 0)).map(([, value]) => value));
  const wait = timesOf(gained(before?.waitMicros, now.waitMicros), since(now.longestWaitMicros));
  const hold = timesOf(gained(before?.holdMicros, now.holdMicros), since(now.longestHoldMicros));
  return {
    borrows: totalOf(now.waitMicros),
    timeouts: pool.capabilities?.includes("pool.timeouts") ? now.timeouts : null,
    peak: Math.max(since(now.peaks), pool.active ?? 0),
    ...{ waitP50Ms: wait.p50, waitP99Ms: wait.p99, waitMaxMs: wait.max },
    ...{ holdP50Ms: hold.p50, holdP99Ms: hold.p99, holdMaxMs: hold.max },
  };
}

export function totalOf(histogram: Pairs): number {
  return sum(histogram, ([, count]) => count);
}

/** The end of the bucket in which this share of the counts has been reached, or 0 without any. */
export function percentileOf(histogram: Pairs, share: number): number {
  let left = share * totalOf(histogram);
  for (const [upTo, count] of histogram) {
    left -= count;
    if (left <= 0) return upTo;
  }
  return 0;
}

function gained(before: Pairs | undefined, now: Pairs): Pairs {
  const earlier = new Map(before);
  return now
    .map(([upTo, count]): Pairs[number] => [upTo, count - (earlier.get(upTo) ?? 0)])
    .filter(([, count]) => count > 0);
}

function timesOf(micros: Pairs, longest: number): Record<"p50" | "p99" | "max", number | null> {
  if (micros.length === 0) return { p50: null, p99: null, max: null };
  // A node keeps exact maxima for two minutes. After a longer gap the histogram has to stand in.
  const top = percentileOf(micros, 1);
  const max = longest >= top / 1.125 - 1 ? longest : top;
  const at = (share: number): number => Math.min(percentileOf(micros, share), max) / 1_000;
  return { p50: at(0.5), p99: at(0.99), max: max / 1_000 };
}
