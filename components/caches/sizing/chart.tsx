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
import { formatPercent } from "@/lib/base/values/words";
import { wholePercent } from "@/lib/features/caches/sizing/advice";
import type { CurveChartProps } from "./curves";

const TEXT = { fill: "var(--color-muted)", fontSize: 11 };
const AXIS = { tickLine: false, axisLine: false };
const SIDES = { Now: "end", Advised: "start" } as const;

/** A hit rate against a setting, on a logarithmic axis. */
export default function CurveChart({ title, rows, ticks, marks, label, detail }: CurveChartProps): ReactNode {
  return (
    <ResponsiveContainer>
      <LineChart data={rows} title={title} margin={{ top: 22, right: 32, bottom: 0, left: 0 }}>
        <CartesianGrid stroke="var(--color-line)" />
        <XAxis
          {...AXIS}
          dataKey="at"
          type="number"
          scale="log"
          domain={[ticks[0] ?? 1, ticks.at(-1) ?? 10]}
          ticks={ticks}
          height={40}
          tick={({ x, y, payload }) => (
            <text x={x} y={y} textAnchor="middle" {...TEXT}>
              <tspan x={x} dy={10} fill="var(--color-ink)">
                {label(payload.value)}
              </tspan>
              <tspan x={x} dy={14}>
                {detail?.(payload.value)}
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
                  {label(at)}: {formatPercent(rows.find((row) => row.at === at)?.hitRate ?? 0)}
                </p>
                <p className="text-muted">{detail?.(at)}</p>
              </div>
            )
          }
        />
        {marks.map(({ name, at }) => (
          <ReferenceLine
            key={name}
            x={at}
            stroke={colorOf(name)}
            strokeDasharray="3 3"
            label={({ viewBox: { x, y } }) => (
              <text
                x={x}
                y={y - 6}
                textAnchor={marks.length === 1 ? "middle" : SIDES[name]}
                {...TEXT}
                fill="var(--color-ink)"
              >
                {name} {label(at)}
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
        {marks.map(({ name, at }) => {
          const hitRate = rows.find((row) => row.at === at)?.hitRate;
          return (
            hitRate !== undefined && (
              <ReferenceDot key={name} x={at} y={hitRate} r={4} fill={colorOf(name)} stroke="var(--color-surface)" />
            )
          );
        })}
      </LineChart>
    </ResponsiveContainer>
  );
}

function colorOf(mark: keyof typeof SIDES): string {
  return mark === "Now" ? "var(--color-muted)" : seriesColor(0);
}
