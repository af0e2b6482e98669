"use client";

import { lazy, type ReactNode, Suspense } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import type { ChartProps } from "@/components/ui/chart";
import { type ChartLine, seriesColor } from "@/components/ui/chart-data";
import { formatRate } from "@/components/ui/format";
import { EmptyState, Panel, Skeleton } from "@/components/ui/layout";
import { ToneIcon } from "@/components/ui/status";
import type { History } from "@/lib/core/history/endpoints";
import { groupBy } from "@/lib/core/values/collections";
import { formatCount, formatPercent } from "@/lib/core/values/words";
import { useRange } from "./time-picker";

// Recharts is most of the console's JavaScript, so only a page with a chart loads it.
const Chart = lazy(() => import("@/components/ui/chart"));

const FORMATS = { ratio: formatPercent, count: formatCount, rate: formatRate };

interface HistoryChartProps {
  app: string;
  title: string;
  series: string[];
  scale: ChartProps["scale"];
  /** Makes one value of the series' values at one step. By default it is their sum. */
  combine?: ((values: number[]) => number | null) | undefined;
  /** Draws each step's highest value instead of its mean, where a short spike is the thing to see. */
  peaks?: boolean;
  /** Draws a line for each group of series, over all nodes, instead of one for each node. */
  groups?: { name: string; series: string[] }[];
  /** Nodes that this gives the same name share a line, of their means. */
  lineOf?(node: string): string;
  /** With `groups`: the nodes report one shared value, which must not be added up. */
  sameOnAllNodes?: boolean;
  /** Averages each series over this long before each step, for events too rare to have a rate from poll to poll. */
  overMs?: number | undefined;
  footer?: ReactNode;
}

/** One line for each node, over the page's time range, with a marker at each change. */
export function HistoryChart(props: HistoryChartProps): ReactNode {
  const { app, title, series, scale } = props;
  const history = useApi("GET /apps/{app}/history", { app, query: { series, range: useRange() } });
  const lines = history.data
    ? (props.groups ? groupLines : nodeLines)(averaged(history.data, props.overMs), props)
    : [];
  return (
    <Panel title={title} controls={<Legend lines={lines} />}>
      <div className="h-52 pt-2 pb-1">
        <Loaded query={history}>
          {({ changes, ...window }) =>
            lines.some(({ values }) => values.some((value) => value !== null)) ? (
              <Suspense fallback={<Skeleton />}>
                <Chart
                  {...window}
                  label={title}
                  lines={lines}
                  markers={changes}
                  scale={scale}
                  format={FORMATS[scale]}
                />
              </Suspense>
            ) : (
              <EmptyState title="No data in this range">It appears once a poll finds something to measure.</EmptyState>
            )
          }
        </Loaded>
      </div>
      {history.data?.problem && (
        <p className="flex gap-2 border-t px-4 py-2 text-muted text-xs">
          <ToneIcon tone="warn" />
          <span className="wrap-anywhere">{history.data.problem}</span>
        </p>
      )}
      {props.footer}
    </Panel>
  );
}

function averaged(history: History, overMs = 0): History {
  const span = Math.round(overMs / history.stepMs);
  if (span <= 1) return history;
  const trailing = (means: (number | null)[]): (number | null)[] =>
    means.map((mean, step) => {
      const present = means.slice(Math.max(0, step + 1 - span), step + 1).filter((value) => value !== null);
      return mean === null ? null : total(present) / present.length;
    });
  return { ...history, series: history.series.map((line) => ({ ...line, means: trailing(line.means) })) };
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function nodeLines(
  history: History,
  { series: keys, combine = total, peaks, lineOf = String }: HistoryChartProps,
): ChartLine[] {
  return groupBy(history.series, ({ node }) => lineOf(node)).map((ofLine) => {
    const columns = keys.map((key) =>
      ofLine.filter((line) => line.key === key).map((line) => line[peaks ? "peaks" : "means"]),
    );
    const values = Array.from({ length: history.steps }, (_, step) => {
      const means = columns.flatMap((ofNodes) => {
        const present = ofNodes.flatMap((column) => column[step] ?? []);
        return present.length > 0 ? total(present) / present.length : [];
      });
      return means.length === keys.length ? combine(means) : null;
    });
    return { name: lineOf(ofLine[0].node), values };
  });
}

function groupLines(
  history: History,
  { groups = [], sameOnAllNodes, combine = total }: HistoryChartProps,
): ChartLine[] {
  return groups.map(({ name, series: keys }) => {
    const byKey = groupBy(
      history.series.filter(({ key }) => keys.includes(key)),
      ({ key }) => key,
    );
    const values = Array.from({ length: history.steps }, (_, step) => {
      const present = byKey.flatMap((nodes) =>
        nodes.flatMap(({ means }) => means[step] ?? []).slice(0, sameOnAllNodes ? 1 : undefined),
      );
      return present.length > 0 ? combine(present) : null;
    });
    return { name, values };
  });
}

function Legend({ lines }: { lines: ChartLine[] }): ReactNode {
  return lines.slice(0, 6).map(({ name }, index) => (
    <span key={name} className="flex items-center gap-1.5 text-muted text-xs">
      <span aria-hidden className="h-0.5 w-2.5" style={{ background: seriesColor(index) }} />
      {name}
    </span>
  ));
}
