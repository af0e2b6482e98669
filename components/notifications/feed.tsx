"use client";

import { Pause, Play } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { cacheHref } from "@/components/shell/links";
import { Button } from "@/components/ui/button";
import { FilterSelect, Pager, usePagedFilters } from "@/components/ui/filters";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Notice } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { EventView } from "@/lib/features/notifications/events";

const ROW_OPERATIONS = ["INSERT", "UPDATE", "DELETE", "TRUNCATE"];
const OPERATIONS = [...ROW_OPERATIONS, "ALTER", "DROP", "RESYNC"];

function EntityLink({ app, event }: { app: string; event: EventView }): ReactNode {
  const { entity, entityId, rowId, unit, node } = event;
  if (entity === null) return "Every entity";
  const entries = `${cacheHref(app, { entity, unit }, "entries")}&node=${encodeURIComponent(node)}`;
  return (
    <Link
      href={entityId === null ? entries : `${entries}&q=${encodeURIComponent(entityId)}`}
      className="link wrap-anywhere"
    >
      {entityId !== null
        ? `${entity} ${entityId}`
        : rowId !== null
          ? `${entity} in row ${rowId}`
          : `All entries of ${entity}`}
    </Link>
  );
}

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
      cell: ({ operation }) => (
        <Badge tone={ROW_OPERATIONS.includes(operation) ? "neutral" : "warn"}>{operation}</Badge>
      ),
    },
    { id: "table", header: "Table", from: "sm", cell: ({ table }) => <Code>{table}</Code> },
    {
      id: "entity",
      header: "Invalidated",
      cell: (event) => (
        <Cell>
          <EntityLink app={app} event={event} />
          {event.dropped > 0 && <Badge tone="warn">{counted(event.dropped, "earlier event")} not listed</Badge>}
        </Cell>
      ),
    },
    { id: "node", header: "Node", cell: ({ node }) => <span className="whitespace-nowrap">{node}</span> },
  ];
}

function cursorJustAfter(events: EventView[]): string {
  return String(Math.max(0, ...events.map(({ id }) => Number(id))) + 1);
}

export function Feed({ app, tables, nodes }: { app: string; tables: string[]; nodes: string[] }): ReactNode {
  const { values, set, bind, pager } = usePagedFilters("table", "operation", "node");
  // Pausing pins the newest event in the address, so the feed stays put through a reload or another filter.
  const [before, setBefore] = useQueryState("before");
  const query = useApi("GET /apps/{app}/notifications/events", {
    app,
    query: { ...values, cursor: values.cursor || (before ?? ""), limit: 25 },
  });
  const shown = query.data?.items ?? [];

  function resume(): void {
    setBefore(null);
    set({});
  }

  return (
    <Panel
      title="Events"
      controls={
        <>
          {before && <Badge tone="warn">paused</Badge>}
          <FilterSelect label="Table" all="All tables" options={tables} {...bind("table")} />
          <FilterSelect label="Operation" all="All operations" options={OPERATIONS} {...bind("operation")} />
          <FilterSelect label="Node" all="All nodes" options={nodes} {...bind("node")} />
          <Button
            icon={before ? Play : Pause}
            disabledBecause={before || shown.length > 0 ? undefined : "There is no event to stop at."}
            onClick={() => (before ? resume() : setBefore(cursorJustAfter(shown)))}
          >
            {before ? "Resume" : "Pause"}
          </Button>
        </>
      }
    >
      <Loaded query={query}>
        {({ items, nextCursor, dropped }) => (
          <>
            {dropped && (
              <div className="border-b p-2">
                <Notice tone="neutral">
                  {counted(dropped.events, "event")} arrived too fast to be listed here, the last{" "}
                  <Age at={dropped.lastAt} />. The caches got every one.
                </Notice>
              </div>
            )}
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
