const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

export const RANGES = {
  "5m": 5 * MINUTE,
  "15m": 15 * MINUTE,
  "1h": HOUR,
  "6h": 6 * HOUR,
  "24h": 24 * HOUR,
  "7d": 7 * 24 * HOUR,
  "30d": 30 * 24 * HOUR,
} as const;

export type Range = keyof typeof RANGES;

export const RANGE_NAMES = Object.keys(RANGES) as [Range, ...Range[]];

const MAX_STEPS = 240;

export interface Window {
  from: number;
  to: number;
  stepMs: number;
}

/** Steps are whole multiples of the data's resolution and lie on its grid, so that none is empty by accident. */
export function windowOf(spanMs: number, resolutionMs: number, now: number): Window {
  const stepMs = Math.ceil(spanMs / MAX_STEPS / resolutionMs) * resolutionMs;
  const to = Math.ceil(now / stepMs) * stepMs;
  return { from: to - Math.floor(spanMs / stepMs) * stepMs, to, stepMs };
}
