import type { ReactNode } from "react";
import { Trials } from "@/components/actions/trials";
import { HistoryChart } from "@/components/history/history-chart";
import { nodeColumn } from "@/components/nodes/node-column";
import { Columns, Panel } from "@/components/ui/layout";
import { Table } from "@/components/ui/table";
import { seriesKey } from "@/lib/engine/readings/metric";
import { POOL_METRICS, poolLabels } from "@/lib/features/pools/metrics";
import { poolTitle } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";
import { FIGURE_COLUMNS } from "./columns";

/** A pool that has just been shrunk can have more in use than its maximum. */
function saturation([active = 0, max = 1]: number[]): number {
  return Math.min(1, active / max);
}

export function PoolDetail({ app, pool }: { app: string; pool: PoolView }): ReactNode {
  const series = (...metrics: (keyof typeof POOL_METRICS)[]): string[] =>
    metrics.map((metric) => seriesKey(POOL_METRICS[metric], poolLabels(pool)));
  const waiting = { app, title: "Waiting", scale: "count" as const, series: series("waiting"), peaks: true };
  return (
    <>
      <Trials subject={{ unit: pool.unit, pool: pool.name }} chart={waiting} />
      <Panel title={`The pool ${poolTitle(pool)}, by node`}>
        <Table
          label="By node"
          rows={pool.nodes}
          columns={[nodeColumn, ...FIGURE_COLUMNS]}
          keyOf={({ node }) => node}
          dimmed={({ reading }) => reading === "stale"}
        />
      </Panel>
      {pool.nodes.some(({ active }) => active !== null) ? (
        <Columns of={2}>
          <HistoryChart
            app={app}
            title="Saturation"
            scale="ratio"
            series={series("active", "max")}
            combine={saturation}
            peaks
          />
          <HistoryChart {...waiting} />
          <HistoryChart app={app} title="Active" scale="count" series={series("active")} peaks />
          <HistoryChart app={app} title="Idle" scale="count" series={series("idle")} />
        </Columns>
      ) : (
        <HistoryChart app={app} title="Maximum" scale="count" series={series("max")} peaks />
      )}
    </>
  );
}
