"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { ListenerSetup, NothingReported } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { Page, Panel } from "@/components/ui/layout";
import { Age, Figure, SourceNotices, StaleBadge } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Status, type Tone } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { distinct } from "@/lib/core/values/collections";
import type { TableView } from "@/lib/features/notifications/view";
import { Feed } from "./feed";

/** Worst first. */
const HEALTH_TONES: Record<TableView["health"], Tone> = {
  broken: "bad",
  unregistered: "bad",
  degraded: "warn",
  healthy: "good",
};

function listening({ nodes }: TableView): string {
  return `${nodes.filter(({ reading, health }) => reading === "fresh" && health === "healthy").length} of ${nodes.length}`;
}

const COLUMNS: Column<TableView>[] = [
  { id: "table", header: "Table", sortBy: ({ table }) => table, cell: ({ table }) => <Code>{table}</Code> },
  { id: "entities", header: "Keeps fresh", from: "sm", cell: ({ entities }) => entities.join(", ") },
  {
    id: "health",
    header: "Health",
    sortBy: ({ health }) => Object.keys(HEALTH_TONES).indexOf(health),
    cell: (row) => (
      <Cell>
        <Status tone={row.reading === "fresh" ? HEALTH_TONES[row.health] : "neutral"}>{row.health}</Status>
        <StaleBadge {...row} />
        {row.cause && <span className="wrap-anywhere text-muted">{row.cause}</span>}
      </Cell>
    ),
  },
  { id: "nodes", header: "Nodes listening", kind: "number", from: "sm", cell: listening },
  {
    id: "events",
    header: "Events",
    kind: "number",
    from: "sm",
    sortBy: ({ events }) => events,
    cell: ({ events }) => <Figure value={events} />,
  },
  {
    id: "last",
    header: "Last event",
    kind: "number",
    sortBy: ({ lastEventAt }) => lastEventAt,
    cell: ({ lastEventAt }) => <Age at={lastEventAt} />,
  },
];

export function Notifications(): ReactNode {
  const app = useSegment("app");
  return (
    <Page
      title="Notifications"
      description="The database tells each node of every change to these tables, and the node invalidates what it had cached."
    >
      <Loaded query={useApi("GET /apps/{app}/notifications", { app })}>
        {({ items, sources }) => (
          <>
            <SourceNotices sources={sources} />
            <Panel title="Registered tables">
              <Table
                label="Registered tables"
                rows={items}
                columns={COLUMNS}
                keyOf={({ unit, table }) => JSON.stringify([unit, table])}
                defaultSort="health"
                dimmed={({ reading }) => reading === "stale"}
                empty={<NothingReported what="change notifications" sources={sources} setup={<ListenerSetup />} />}
              />
            </Panel>
            {items.length > 0 && (
              <Feed
                app={app}
                tables={distinct(items.map(({ table }) => table))}
                nodes={sources.map(({ node }) => node)}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
