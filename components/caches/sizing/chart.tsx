"use client";

import type { ReactNode } from "react";
import {
  CartesianGrid,
  Line,
  LineChart,
  ReferenceDot,
  ReferenceLine,
  ResponsiveContainer,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";
import { seriesColor } from "@/components/ui/chart-data";
import { distinct } from "@/lib/base/values/collections";
import { formatCount, formatPercent } from "@/lib/base/values/words";
import { isSized } from "@/lib/features/caches/model/cache-type";
import { formatHeap, wholePercent } from "@/lib/features/caches/sizing/advice";
import { hitRateAt } from "@/lib/features/caches/sizing/curve";
import type { Sizing } from "@/lib/features/caches/sizing/endpoint";

const TEXT = { fill: "var(--color-muted)", fontSize: 11 };
const AXIS = { tickLine: false, axisLine: false };
const STEPS = 120;

export default function SizingChart({ type, size, curve, verdict: { advice } }: Sizing): ReactNode {
  const marks = [
    ...(isSized(type) && size > 0 ? [{ label: "Now", size, color: "var(--color-muted)", side: "end" as const }] : []),
    ...(advice ? [{ label: "Advised", size: advice.size, color: seriesColor(0), side: "start" as const }] : []),
  ];
  const marked = marks.map((mark) => mark.size);
  // Whole powers of ten keep the axis still while the curve moves, and leave room for the labels.
  const from = Math.max(
    1,
    10 ** Math.floor(Math.log10(Math.min(Math.max(10, curve.sharpFrom), ...marked.map((at) => at / 3)))),
  );
  const to =
    10 ** Math.ceil(Math.log10(Math.max(10 * from, curve.points.at(-1)?.[0] ?? 1, ...marked.map((at) => at * 3))));
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => Math.round(from * (to / from) ** (step / STEPS)));
  const rows = distinct([...steps, ...marked])
    .filter((at) => at >= curve.sharpFrom)
    .sort((one, other) => one - other)
    .map((at) => ({ size: at, hitRate: hitRateAt(curve, at) }));
  const ticks = Array.from({ length: Math.round(Math.log10(to / from)) + 1 }, (_, power) => from * 10 ** power);
  const heapAt = (at: number): string => (curve.entryBytes === null ? "" : formatHeap(curve.entryBytes * at));

  return (
    <ResponsiveContainer>
      <LineChart data={rows} title="Hit rate against size" margin={{ top: 22, right: 32, bottom: 0, left: 0 }}>
        <CartesianGrid stroke="var(--color-line)" />
        <XAxis
          {...AXIS}
          dataKey="size"
          type="number"
          scale="log"
          domain={[from, to]}
          ticks={ticks}
          height={40}
          tick={({ x, y, payload }) => (
            <text x={x} y={y} textAnchor="middle" {...TEXT}>
              <tspan x={x} dy={10} fill="var(--color-ink)">
                {formatCount(payload.value)}
              </tspan>
              <tspan x={x} dy={14}>
                {heapAt(payload.value)}
              </tspan>
            </text>
          )}
        />
        <YAxis {...AXIS} domain={[0, 1]} tickFormatter={wholePercent} tick={TEXT} width={48} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--color-edge)" }}
          content={({ label: at }) =>
            typeof at === "number" && (
              <div className="rounded-md border border-edge bg-surface px-2.5 py-1.5 text-xs tabular-nums shadow-lg">
                <p className="font-medium">
                  Size {formatCount(at)}: {formatPercent(hitRateAt(curve, at))}
                </p>
                <p className="text-muted">{heapAt(at)}</p>
              </div>
            )
          }
        />
        {marks.map(({ label, size: at, color, side }) => (
          <ReferenceLine
            key={label}
            x={at}
            stroke={color}
            strokeDasharray="3 3"
            label={({ viewBox: { x, y } }) => (
              <text x={x} y={y - 6} textAnchor={advice ? side : "middle"} {...TEXT} fill="var(--color-ink)">
                {label} {formatCount(at)}
              </text>
            )}
          />
        ))}
        <Line
          dataKey="hitRate"
          stroke={seriesColor(0)}
          strokeWidth={2}
          dot={false}
          activeDot={{ r: 3, strokeWidth: 0 }}
          isAnimationActive={false}
        />
        {marks
          .filter((mark) => mark.size >= curve.sharpFrom)
          .map(({ label, size: at, color }) => (
            <ReferenceDot
              key={label}
              x={at}
              y={hitRateAt(curve, at)}
              r={4}
              fill={color}
              stroke="var(--color-surface)"
            />
          ))}
      </LineChart>
    </ResponsiveContainer>
  );
}
