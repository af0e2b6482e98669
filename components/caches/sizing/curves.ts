import { distinct } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import { formatCount } from "@/lib/base/values/words";
import { isSized } from "@/lib/features/caches/model/cache-type";
import { formatHeap } from "@/lib/features/caches/sizing/advice";
import { hitRateAt } from "@/lib/features/caches/sizing/curve";
import type { Sizing } from "@/lib/features/caches/sizing/endpoint";
import { hitRateAtExpiry } from "@/lib/features/caches/sizing/expiry";

export interface CurveChartProps {
  title: string;
  rows: { at: number; hitRate: number }[];
  /** The first and the last are the ends of the axis. */
  ticks: number[];
  marks: { name: "Now" | "Advised"; at: number }[];
  label(at: number): string;
  detail?(at: number): string;
}

const STEPS = 120;
const EXPIRY_TICKS = [1, 10, 60, 600, 3_600, 21_600, 86_400].map((seconds) => seconds * 1000);

export function sizeChart({ type, size, curve, verdict: { advice } }: Sizing): CurveChartProps {
  const marks = marksAt(isSized(type) ? size : undefined, advice?.size);
  const marked = marks.map(({ at }) => at);
  // Whole powers of ten keep the axis still while the curve moves, and leave room for the labels.
  const from = Math.max(
    1,
    10 ** Math.floor(Math.log10(Math.min(Math.max(10, curve.sharpFrom), ...marked.map((at) => at / 3)))),
  );
  const to =
    10 ** Math.ceil(Math.log10(Math.max(10 * from, curve.points.at(-1)?.[0] ?? 1, ...marked.map((at) => at * 3))));
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => Math.round(from * (to / from) ** (step / STEPS)));
  return {
    title: "Hit rate against size",
    rows: ascending([...steps, ...marked])
      .filter((at) => at >= curve.sharpFrom)
      .map((at) => ({ at, hitRate: hitRateAt(curve, at) })),
    ticks: Array.from({ length: Math.round(Math.log10(to / from)) + 1 }, (_, power) => from * 10 ** power),
    marks,
    label: formatCount,
    detail: (at) => (curve.entryBytes === null ? "" : formatHeap(curve.entryBytes * at)),
  };
}

/** Undefined until two expiries have been watched for long enough. */
export function expiryChart({ curve, expiryAdvice }: Sizing, expiryMs: number | null): CurveChartProps | undefined {
  const watched = (curve.expiries ?? []).map(([at]) => at);
  if (watched.length < 2) return undefined;
  const marks = marksAt(expiryMs, expiryAdvice?.expiryMs).filter(({ at }) => at >= 1_000 && at <= 86_400_000);
  const places = ascending([...watched, ...marks.map(({ at }) => at)]);
  const end = EXPIRY_TICKS.findIndex((tick) => tick >= 2 * Math.max(...places));
  return {
    title: "Hit rate against expiry",
    rows: places.flatMap((at) => {
      const hitRate = hitRateAtExpiry(curve, at);
      return hitRate === undefined ? [] : [{ at, hitRate }];
    }),
    ticks: end < 0 ? EXPIRY_TICKS : EXPIRY_TICKS.slice(0, end + 1),
    marks,
    label: formatDuration,
  };
}

function marksAt(now: number | null | undefined, advised: number | undefined): CurveChartProps["marks"] {
  return [
    ...(now ? [{ name: "Now", at: now } as const] : []),
    ...(advised ? [{ name: "Advised", at: advised } as const] : []),
  ];
}

function ascending(values: number[]): number[] {
  return distinct(values).sort((one, other) => one - other);
}
