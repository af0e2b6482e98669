"use client";

import Link from "next/link";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { cacheHref } from "@/components/shell/links";
import { FilterSelect, Pager, usePagedFilters } from "@/components/ui/filters";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/core/values/words";
import type { EventView } from "@/lib/features/notifications/events";

const OPERATIONS = ["INSERT", "UPDATE", "DELETE", "TRUNCATE", "RESYNC"];

function columnsFor(app: string): Column<EventView>[] {
  return [
    {
      id: "at",
      header: "Time",
      cell: ({ at }) => <span className="whitespace-nowrap text-muted tabular-nums">{formatMoment(at)}</span>,
    },
    {
      id: "operation",
      header: "Operation",
      cell: ({ operation }) => <Badge tone={operation === "RESYNC" ? "warn" : "neutral"}>{operation}</Badge>,
    },
    { id: "table", header: "Table", from: "sm", cell: ({ table }) => <Code>{table}</Code> },
    {
      id: "entity",
      header: "Entity",
      cell: ({ entity, entityId, unit, dropped }) => (
        <Cell>
          {entity === null ? (
            "Every entity"
          ) : (
            <Link href={cacheHref(app, { entity, unit })} className="link wrap-anywhere">
              {entityId === null ? `Every ${entity}` : `${entity} ${entityId}`}
            </Link>
          )}
          {dropped > 0 && <Badge tone="warn">{counted(dropped, "earlier event")} not listed</Badge>}
        </Cell>
      ),
    },
    { id: "node", header: "Node", cell: ({ node }) => <span className="whitespace-nowrap">{node}</span> },
  ];
}

export function Feed({ app, tables, nodes }: { app: string; tables: string[]; nodes: string[] }): ReactNode {
  const { values, bind, pager } = usePagedFilters("table", "operation", "node");
  return (
    <Panel
      title="Events"
      controls={
        <>
          <FilterSelect label="Table" all="All tables" options={tables} {...bind("table")} />
          <FilterSelect label="Operation" all="All operations" options={OPERATIONS} {...bind("operation")} />
          <FilterSelect label="Node" all="All nodes" options={nodes} {...bind("node")} />
        </>
      }
    >
      <Loaded query={useApi("GET /apps/{app}/notifications/events", { app, query: { ...values, limit: 25 } })}>
        {({ items, nextCursor }) => (
          <>
            <Table
              label="Events"
              rows={items}
              columns={columnsFor(app)}
              keyOf={({ id }) => id}
              empty={
                <EmptyState title="No such event yet">
                  Change a row of a registered table, and it shows here.
                </EmptyState>
              }
            />
            <Pager {...pager} nextCursor={nextCursor} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
