import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { HistoryChart } from "@/components/history/history-chart";
import { inMillis } from "@/components/history/in-millis";
import { nodeColumn } from "@/components/nodes/node-column";
import { appHref } from "@/components/shell/links";
import { Footnote } from "@/components/ui/facts";
import { formatMoment } from "@/components/ui/format";
import { Columns, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Segments } from "@/components/ui/segments";
import { Table } from "@/components/ui/table";
import { seriesKey } from "@/lib/engine/readings/metric";
import { POOL_METRICS, poolLabels, USAGE_METRICS } from "@/lib/features/pools/metrics";
import { poolTitle } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";
import { FIGURE_COLUMNS, TIME_COLUMNS } from "./columns";
import type { PoolProps } from "./pool-props";
import { useSaturations } from "./saturations";

const METRICS = { ...POOL_METRICS, ...USAGE_METRICS };
const STATISTICS = { Median: "P50", p99: "P99", Maximum: "Max" } as const;
const STATISTIC_NAMES = ["Median", "p99", "Maximum"] as const;

export function seriesOf(pool: PoolView, ...metrics: (keyof typeof METRICS)[]): string[] {
  return metrics.map((metric) => seriesKey(METRICS[metric], poolLabels(pool)));
}

/** A pool that has just been shrunk can have more in use than its maximum. */
function saturation([inUse = 0, max = 1]: number[]): number {
  return Math.min(1, inUse / max);
}

export function PoolUse({ app, pool }: PoolProps): ReactNode {
  return (
    <>
      <Panel title={`The pool ${poolTitle(pool)}, by node`}>
        <Table
          label="By node"
          rows={pool.nodes}
          columns={[nodeColumn, ...FIGURE_COLUMNS, ...(pool.figures ? TIME_COLUMNS : [])]}
          keyOf={({ node }) => node}
          dimmed={({ reading }) => reading === "stale"}
        />
        {pool.unmeasuredBecause && <Footnote>{pool.unmeasuredBecause}</Footnote>}
      </Panel>
      {pool.capabilities?.includes("pool.borrows") ? (
        <MeasuredCharts app={app} pool={pool} />
      ) : (
        <CountedCharts app={app} pool={pool} />
      )}
    </>
  );
}

function CountedCharts({ app, pool }: PoolProps): ReactNode {
  if (pool.nodes.every(({ active }) => active === null))
    return <HistoryChart app={app} title="Maximum" scale="count" series={seriesOf(pool, "max")} peaks />;
  return (
    <Columns of={2}>
      <HistoryChart
        app={app}
        title="Saturation"
        scale="ratio"
        series={seriesOf(pool, "active", "max")}
        combine={saturation}
        peaks
      />
      <HistoryChart app={app} title="Waiting" scale="count" series={seriesOf(pool, "waiting")} peaks />
      <HistoryChart app={app} title="Active" scale="count" series={seriesOf(pool, "active")} peaks />
      <HistoryChart app={app} title="Idle" scale="count" series={seriesOf(pool, "idle")} />
    </Columns>
  );
}

function MeasuredCharts({ app, pool }: PoolProps): ReactNode {
  const [statistic, choose] = useQueryState("statistic", parseAsStringLiteral(STATISTIC_NAMES).withDefault("p99"));
  const saturations = useSaturations({ app, pool }).data?.items ?? [];
  const events = saturations.map(({ id, at, node }) => ({
    id: `saturation ${id}`,
    at: Date.parse(at),
    title: `The pool ran out on ${node}`,
  }));
  const links = saturations.length > 0 && (
    <Footnote>
      <span className="flex flex-wrap gap-x-3">
        Holders when it ran out:
        {saturations.slice(0, 3).map(({ id, at, node }) => (
          <Link
            key={id}
            href={appHref(app, "pools", { pool: pool.name, tab: "saturations", saturation: id })}
            className="link"
          >
            {node} at {formatMoment(at)}
          </Link>
        ))}
      </span>
    </Footnote>
  );
  const time = (title: string, of: "wait" | "hold"): ReactNode => (
    <HistoryChart
      app={app}
      title={title}
      scale="millis"
      series={seriesOf(pool, `${of}${STATISTICS[statistic]}`)}
      combine={inMillis}
      peaks={statistic !== "Median"}
      controls={
        <Segments label={`Statistic for ${title}`} options={STATISTIC_NAMES} value={statistic} onChange={choose} />
      }
    />
  );
  return (
    <Columns of={2}>
      <HistoryChart
        app={app}
        title="Peak in use"
        scale="count"
        series={seriesOf(pool, "peak")}
        peaks
        events={events}
        footer={links}
      />
      <HistoryChart app={app} title="Waiting" scale="count" series={seriesOf(pool, "waiting")} peaks events={events} />
      {time("Wait time", "wait")}
      {time("Hold time", "hold")}
      <HistoryChart app={app} title="Borrows/s" scale="rate" series={seriesOf(pool, "borrows")} />
      {pool.capabilities?.includes("pool.timeouts") && (
        <HistoryChart app={app} title="Time-outs/s" scale="rate" series={seriesOf(pool, "timeouts")} peaks />
      )}
    </Columns>
  );
}
