"use client";

import { lazy, type ReactNode, Suspense } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import type { ChartProps } from "@/components/ui/chart";
import type { ChartLine, ChartMarker } from "@/components/ui/chart-data";
import { formatMillis, formatRate } from "@/components/ui/format";
import { EmptyState, Panel, Skeleton } from "@/components/ui/layout";
import { LineName } from "@/components/ui/line-name";
import { ToneIcon } from "@/components/ui/status";
import { formatCount, formatPercent } from "@/lib/base/values/words";
import { type LineOptions, linesOf } from "./lines";
import { useRange } from "./time-picker";

// Recharts is most of the console's JavaScript, so only a page with a chart loads it.
const Chart = lazy(() => import("@/components/ui/chart"));

const FORMATS = { ratio: formatPercent, count: formatCount, rate: formatRate, millis: formatMillis };

interface HistoryChartProps extends LineOptions {
  app: string;
  title: string;
  scale: ChartProps["scale"];
  /** Marked beside the changes. */
  events?: ChartMarker[];
  controls?: ReactNode;
  footer?: ReactNode;
}

/** One line for each node, over the page's time range, with a marker at each change and deployment. */
export function HistoryChart(props: HistoryChartProps): ReactNode {
  const { app, title, series, scale } = props;
  const history = useApi("GET /apps/{app}/history", { app, query: { series, range: useRange() } });
  const lines = history.data ? linesOf(history.data, props) : [];
  return (
    <Panel
      title={title}
      controls={
        <>
          <Legend lines={lines} />
          {props.controls}
        </>
      }
    >
      <div className="h-52 pt-2 pb-1">
        <Loaded query={history}>
          {({ changes, deployments, ...window }) =>
            lines.some(({ values }) => values.some((value) => value !== null)) ? (
              <Suspense fallback={<Skeleton />}>
                <Chart
                  {...window}
                  label={title}
                  lines={lines}
                  deployments={deployments}
                  markers={[...changes, ...(props.events ?? []).filter(({ at }) => at >= window.from)]}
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
      {history.data?.moreChanges && (
        <p className="border-t px-4 py-2 text-muted text-xs">
          This range has too many changes to mark. The audit log has the older ones.
        </p>
      )}
      {props.footer}
    </Panel>
  );
}

function Legend({ lines }: { lines: ChartLine[] }): ReactNode {
  return lines.slice(0, 6).map((line) => (
    <span key={line.name} className="text-muted text-xs">
      <LineName line={line} />
    </span>
  ));
}
