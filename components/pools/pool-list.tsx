"use client";

import { clsx } from "clsx";
import { Scaling } from "lucide-react";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { HistoryChart } from "@/components/history/history-chart";
import { TimePicker } from "@/components/history/time-picker";
import { nodeColumn } from "@/components/nodes/node-column";
import { NothingReported } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { FieldRow, TextField } from "@/components/ui/form";
import { Columns, Page, Panel } from "@/components/ui/layout";
import { Figure, SourceNotices, StaleBadge } from "@/components/ui/reading";
import { Badge, Meter } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { seriesKey } from "@/lib/core/history/metric";
import { POOL_METRICS, poolLabels } from "@/lib/features/pools/metrics";
import type { PoolView } from "@/lib/features/pools/view";

type Figures = Omit<PoolView["nodes"][number], "node"> & { capacity?: number };

function load({ active, waiting, max, capacity = max }: Figures): number {
  return (active + waiting) / capacity;
}

const FIGURE_COLUMNS: Column<Figures>[] = [
  {
    id: "active",
    header: "Active",
    kind: "number",
    sortBy: load,
    cell: (row) => (
      <Cell>
        {row.active}
        <Meter ratio={load(row)} tone={row.waiting > 0 ? "bad" : load(row) >= 0.8 ? "warn" : "good"} />
      </Cell>
    ),
  },
  { id: "idle", header: "Idle", kind: "number", cell: ({ idle }) => <Figure value={idle} /> },
  {
    id: "waiting",
    header: "Waiting",
    kind: "number",
    cell: ({ waiting }) => <span className={clsx(waiting > 0 && "font-medium text-bad")}>{waiting}</span>,
  },
  { id: "min", header: "Min", kind: "number", from: "sm", cell: ({ min }) => <Figure value={min} /> },
  { id: "max", header: "Max", kind: "number", cell: ({ max }) => <Figure value={max} /> },
];

function keyOf(pool: PoolView): string {
  return JSON.stringify(poolLabels(pool));
}

export function PoolList(): ReactNode {
  const app = useSegment("app");
  const [chosen, choose] = useQueryStates({ pool: parseAsString, unit: parseAsString });
  const pools = useApi("GET /apps/{app}/pools", { app });
  const items = pools.data?.items ?? [];
  const selected = items.find(({ name, unit }) => name === chosen.pool && unit === chosen.unit) ?? items[0];

  const columns: Column<PoolView>[] = [
    {
      id: "pool",
      header: "Pool",
      sortBy: ({ name }) => name,
      cell: (pool) => (
        <Cell>
          <label className="flex cursor-pointer items-center gap-2 font-medium">
            <input
              type="radio"
              name="pool"
              checked={pool === selected}
              onChange={() => choose({ pool: pool.name, unit: pool.unit })}
            />
            {pool.name}
          </label>
          {pool.differs.length > 0 && <Badge tone="warn">nodes differ</Badge>}
          <StaleBadge {...pool} />
        </Cell>
      ),
    },
    {
      id: "kind",
      header: "Kind",
      from: "sm",
      cell: ({ kind, unit }) => (
        <span className="text-muted">{kind === "hikari" ? "HikariCP" : `Own pool of the unit ${unit}`}</span>
      ),
    },
    ...FIGURE_COLUMNS,
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: (pool) => (
        <GuardedButton
          needs="operator"
          app={app}
          small
          look="quiet"
          icon={Scaling}
          aria-label={`Resize ${pool.name}`}
          opens={<ResizeDialog app={app} pool={pool} />}
        >
          <span className="hidden sm:inline">Resize</span>
        </GuardedButton>
      ),
    },
  ];

  return (
    <Page
      title="Pools"
      description="Database connections. Minimum and maximum are per node; counts are for all nodes."
      controls={<TimePicker />}
    >
      <Loaded query={pools}>
        {({ sources }) => (
          <>
            <SourceNotices sources={sources} />
            <Panel>
              <Table
                label="Pools"
                rows={items}
                columns={columns}
                keyOf={keyOf}
                defaultSort="-active"
                dimmed={({ reading }) => reading === "stale"}
                empty={<NothingReported what="pools" sources={sources} />}
              />
            </Panel>
            {selected && <PoolDetail app={app} pool={selected} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function PoolDetail({ app, pool }: { app: string; pool: PoolView }): ReactNode {
  const series = (metric: keyof typeof POOL_METRICS): string[] => [seriesKey(POOL_METRICS[metric], poolLabels(pool))];
  return (
    <>
      <Columns of={3}>
        <HistoryChart app={app} title="Active" scale="count" series={series("active")} peaks />
        <HistoryChart app={app} title="Waiting" scale="count" series={series("waiting")} peaks />
        <HistoryChart app={app} title="Idle" scale="count" series={series("idle")} />
      </Columns>
      <Panel title={`The pool ${pool.name}, by node`}>
        <Table
          label="By node"
          rows={pool.nodes}
          columns={[nodeColumn, ...FIGURE_COLUMNS]}
          keyOf={({ node }) => node}
          dimmed={({ reading }) => reading === "stale"}
        />
      </Panel>
    </>
  );
}

function ResizeDialog({ app, pool: { name, unit, min, max } }: { app: string; pool: PoolView }): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Resize the pool ${name}`}
      verb="Resize"
      request={(form) => ({
        kind: "pool.resize",
        pool: name,
        unit,
        min: form.optional("min"),
        max: form.optional("max"),
      })}
    >
      <FieldRow>
        <TextField
          name="min"
          label="Minimum"
          inputMode="numeric"
          defaultValue={min}
          hint="Connections kept open on each node."
        />
        <TextField
          name="max"
          label="Maximum"
          inputMode="numeric"
          defaultValue={max}
          hint="The database must allow this many per node."
        />
      </FieldRow>
    </ActionDialog>
  );
}
