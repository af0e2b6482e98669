"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { cacheHref } from "@/components/shell/links";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Dash } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { type Column, countColumn, Table } from "@/components/ui/table";
import { listed } from "@/lib/base/values/words";
import type { CacheLock } from "@/lib/features/units/activity";
import type { UnitProps } from "./dialogs";

const LOCK_COLUMNS: Column<CacheLock & { node: string }>[] = [
  {
    id: "object",
    header: "Object",
    cell: ({ entity, id }) => (
      <>
        <span className="font-medium">{entity}</span> <Code>{id}</Code>
      </>
    ),
  },
  { id: "node", header: "Node", from: "sm", cell: ({ node }) => node },
  { id: "holder", header: "Held by", cell: ({ holder }) => (holder ? <Code>{holder}</Code> : <Dash />) },
  {
    id: "waiters",
    header: "Waiting",
    sortBy: ({ waiters }) => waiters.length,
    cell: ({ waiters }) =>
      waiters.length > 0 ? <Code>{listed(waiters, 5)}</Code> : <span className="text-muted">none</span>,
  },
];

export function Locks({ app, unit: { unit } }: UnitProps): ReactNode {
  return (
    <>
      <Panel title="Cache locks held now">
        <Loaded query={useApi("GET /apps/{app}/units/{unit}/locks", { app, unit, query: { shared: "true" } })}>
          {({ items }) => (
            <Table
              label="Cache locks"
              rows={items}
              columns={LOCK_COLUMNS}
              keyOf={({ node, entity, id }) => JSON.stringify([node, entity, id])}
              defaultSort="-waiters"
              empty={
                <EmptyState title="No thread holds or waits on a cache lock">
                  A lock lasts as long as a load or a commit. One that stays here is holding up the threads behind it.
                </EmptyState>
              }
            />
          )}
        </Loaded>
      </Panel>
      <Panel title="Optimistic lock failures">
        <Loaded query={useApi("GET /apps/{app}/caches", { app, query: { nodes: "none" } })}>
          {({ items }) => (
            <Table
              label="Optimistic lock failures"
              rows={items.filter((cache) => cache.unit === unit && cache.lockFailures)}
              columns={[
                {
                  id: "entity",
                  header: "Entity",
                  cell: (cache) => (
                    <Link href={cacheHref(app, cache)} className="link wrap-anywhere font-medium">
                      {cache.entity}
                    </Link>
                  ),
                },
                countColumn("lockFailures", "Failures since the nodes started"),
              ]}
              keyOf={({ entity }) => entity}
              defaultSort="-lockFailures"
              empty={
                <EmptyState title="No write has been refused">
                  A write fails when its row has changed since it was read, which a stale cache makes likely.
                </EmptyState>
              }
            />
          )}
        </Loaded>
      </Panel>
    </>
  );
}
