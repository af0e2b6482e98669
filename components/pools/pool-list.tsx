"use client";

import { Scaling } from "lucide-react";
import { parseAsString, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { TimePicker } from "@/components/history/time-picker";
import { NothingReported } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { Page, Panel } from "@/components/ui/layout";
import { SourceNotices, StaleBadge } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { poolLabels } from "@/lib/features/pools/metrics";
import { POOL_LIBRARIES, poolTitle } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";
import { FIGURE_COLUMNS, PEAK_COLUMN } from "./columns";
import { PoolDetail } from "./pool-detail";
import { MissingSourceNotices, PoolSetup } from "./pool-setup";
import { ResizeDialog } from "./resize-dialog";

const KINDS: Record<PoolView["kind"], string> = {
  hikari: "HikariCP",
  provider: "EclipseLink",
  stock: "EclipseLink",
  payara: "GlassFish or Payara",
  "data-source": "Data source",
};

function keyOf(pool: PoolView): string {
  return JSON.stringify(poolLabels(pool));
}

/** The pool that has lent the most, as a page opens on the one that matters. */
function busiest(pools: PoolView[]): PoolView | undefined {
  return pools.toSorted((one, other) => (other.figures?.borrows ?? 0) - (one.figures?.borrows ?? 0))[0];
}

export function PoolList(): ReactNode {
  const app = useSegment("app");
  const [chosen, choose] = useQueryStates({ pool: parseAsString, unit: parseAsString });
  const pools = useApi("GET /apps/{app}/pools", { app });
  const items = pools.data?.items ?? [];
  const selected =
    items.find(({ name, unit }) => name === chosen.pool && unit === (chosen.unit || null)) ??
    items.find(({ name }) => name === chosen.pool) ??
    busiest(items);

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
            <span>
              {pool.name}
              {pool.unit !== null && <span className="font-normal text-muted"> of {pool.unit}</span>}
            </span>
          </label>
          {pool.differs.length > 0 && <Badge tone="warn">nodes differ</Badge>}
          {pool.onTrial && <Badge>trial</Badge>}
          <StaleBadge {...pool} />
        </Cell>
      ),
    },
    {
      id: "kind",
      header: "Kind",
      from: "sm",
      cell: ({ kind, library = "" }) => <span className="text-muted">{POOL_LIBRARIES[library] ?? KINDS[kind]}</span>,
    },
    ...FIGURE_COLUMNS,
    ...(items.some(({ figures }) => figures) ? [PEAK_COLUMN] : []),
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
          aria-label={`Resize ${poolTitle(pool)}`}
          disabledBecause={pool.readOnlyBecause}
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
            {selected && chosen.pool !== null && chosen.pool !== selected.name && (
              <Notice tone="neutral">
                No node has the pool {chosen.pool} now. The details below are those of {selected.name}.
              </Notice>
            )}
            <MissingSourceNotices pools={items} />
            {items.some(({ kind, library }) => kind === "payara" && !library) &&
              !items.some(({ kind, library }) => kind === "payara" && library) && (
                <Notice tone="neutral">
                  Payara has no MBeans for a pool that an application defines, as in its web.xml. Attach the agent to
                  see those.
                </Notice>
              )}
            <Panel>
              <Table
                label="Pools"
                rows={items}
                columns={columns}
                keyOf={keyOf}
                defaultSort="-active"
                dimmed={({ reading }) => reading === "stale"}
                empty={<NothingReported what="pools" sources={sources} setup={<PoolSetup />} />}
              />
            </Panel>
            {selected && <PoolDetail key={keyOf(selected)} app={app} pool={selected} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}
