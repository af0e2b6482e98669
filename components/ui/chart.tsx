"use client";

import type { ReactNode } from "react";
import { CartesianGrid, Line, LineChart, ResponsiveContainer, Tooltip, usePlotArea, XAxis, YAxis } from "recharts";
import { type ChartLine, type ChartMarker, strokeOf, timeTicks } from "./chart-data";
import { formatMillis, formatMoment } from "./format";
import { LineName } from "./line-name";

export interface ChartProps {
  label: string;
  from: number;
  stepMs: number;
  steps: number;
  lines: ChartLine[];
  markers: ChartMarker[];
  deployments: ChartMarker[];
  format(value: number): string;
  scale: "ratio" | "count" | "rate" | "millis";
}

const TICK = { fill: "var(--color-muted)", fontSize: 11 };
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const AXIS_FORMATS: Record<ChartProps["scale"], (value: number) => string> = {
  millis: formatMillis,
  ratio: (value) => `${Math.round(value * 100)}%`,
  count: compact.format,
  rate: compact.format,
};

export default function Chart(props: ChartProps): ReactNode {
  const { label, from, stepMs, steps, lines, markers, deployments, scale } = props;
  const to = from + steps * stepMs;
  const rows = Array.from({ length: steps }, (_, step) => ({ step, at: from + step * stepMs }));
  const { ticks, formatTick } = timeTicks(from, to);
  return (
    <ResponsiveContainer>
      <LineChart data={rows} title={label} margin={{ top: 12, right: 16, bottom: 0, left: 0 }}>
        <CartesianGrid vertical={false} stroke="var(--color-line)" />
        <XAxis
          dataKey="at"
          type="number"
          domain={[from, to]}
          ticks={ticks}
          tickFormatter={formatTick}
          tick={TICK}
          tickLine={false}
          axisLine={false}
          minTickGap={24}
        />
        <YAxis
          domain={[0, scale === "ratio" ? 1 : "auto"]}
          allowDecimals={scale !== "count"}
          niceTicks="snap125"
          tickFormatter={AXIS_FORMATS[scale]}
          tick={TICK}
          tickLine={false}
          axisLine={false}
          width={scale === "millis" ? 58 : 48}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--color-edge)" }}
          content={({ label: at }) => (typeof at === "number" ? <Readout {...props} at={at} /> : null)}
        />
        <Markers markers={markers} from={from} to={to} />
        <Deployments markers={deployments} from={from} to={to} />
        {lines
          .map((line) => ({ ...line, ...strokeOf(line) }))
          .map(({ name, values, color, opacity }) => (
            <Line
              key={name}
              name={name}
              dataKey={({ step }: { step: number }) => values[step]}
              stroke={color}
              strokeOpacity={opacity}
              strokeWidth={1.5}
              // A value between two gaps has no line to lie on, and would be invisible without a dot.
              dot={({ cx, cy, index: step }) =>
                values[step] != null && values[step - 1] == null && values[step + 1] == null ? (
                  <circle key={step} cx={cx} cy={cy} r={1.5} fill={color} />
                ) : null
              }
              activeDot={{ r: 3, strokeWidth: 0 }}
              isAnimationActive={false}
            />
          ))}
      </LineChart>
    </ResponsiveContainer>
  );
}

interface MarkersProps {
  markers: ChartMarker[];
  from: number;
  to: number;
}

/** The distinct places of the markers, from left to right. */
function placesOf({ markers, from, to }: MarkersProps, plot: { x: number; width: number }): number[] {
  const xs = markers.map(({ at }) => Math.round(plot.x + (plot.width * (Math.min(at, to) - from)) / (to - from)) + 0.5);
  return [...new Set(xs)].sort((one, other) => one - other);
}

/** Two paths for all of them. Each ReferenceLine would lay the whole chart out again, and a few dozen freeze the page. */
function Markers(props: MarkersProps): ReactNode {
  const plot = usePlotArea();
  if (!plot) return null;
  const xs = placesOf(props, plot);
  const path = (shape: string): string => xs.map((x) => `M${x} ${plot.y}${shape}`).join("");
  return (
    <g data-markers={props.markers.length}>
      <path d={path(`v${plot.height}`)} stroke="var(--color-muted)" strokeOpacity={0.5} strokeDasharray="3 3" />
      <path d={path("m0 -2l3 -5h-6z")} fill="var(--color-muted)" />
    </g>
  );
}

const LABEL_WIDTH = 70;

/** Of deployments that are too close for a label each, the last has one. */
function Deployments(props: MarkersProps): ReactNode {
  const plot = usePlotArea();
  if (!plot || props.markers.length === 0) return null;
  const xs = placesOf(props, plot);
  const centres = xs.map((x) => Math.min(x, plot.x + plot.width - LABEL_WIDTH / 3));
  const labelled = centres.filter((x, index) => (centres[index + 1] ?? Infinity) - x >= LABEL_WIDTH);
  return (
    <g data-deployments={props.markers.length}>
      <path d={xs.map((x) => `M${x} ${plot.y}v${plot.height}`).join("")} stroke="var(--color-ink)" />
      {labelled.map((x) => (
        <text
          key={x}
          x={x}
          y={plot.y - 3}
          textAnchor="middle"
          fontSize={11}
          fill="var(--color-ink)"
          stroke="var(--color-surface)"
          strokeWidth={4}
          paintOrder="stroke"
        >
          Deployment
        </text>
      ))}
    </g>
  );
}

/** How many steps to either side of a marker its change shows in the readout; one step is too thin to point at. */
const MARKER_REACH = 3;

function Readout({ at, from, stepMs, lines, markers, deployments, format }: ChartProps & { at: number }): ReactNode {
  const step = Math.round((at - from) / stepMs);
  return (
    <div className="max-w-64 rounded-md border border-edge bg-surface px-2.5 py-1.5 text-xs shadow-lg">
      <p className="text-muted">{formatMoment(at)}</p>
      {lines.map((line) => (
        <p key={line.name} className="flex items-center gap-2">
          <LineName line={line} />
          <span className="ml-auto pl-3 font-medium tabular-nums">
            {line.values[step] == null ? "–" : format(line.values[step])}
          </span>
        </p>
      ))}
      {[...deployments, ...markers]
        .filter((marker) => Math.abs(marker.at - at) <= MARKER_REACH * stepMs)
        .map(({ id, title, actor }) => (
          <p key={id} className="mt-1 whitespace-normal border-t pt-1">
            {title} {actor && <span className="text-muted">by {actor}</span>}
          </p>
        ))}
    </div>
  );
}
