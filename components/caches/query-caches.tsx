"use client";

import { Eraser } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Panel } from "@/components/ui/layout";
import { StaleBadge } from "@/components/ui/reading";
import { Cell, type Column, Table } from "@/components/ui/table";
import type { QueryCacheView } from "@/lib/features/caches/query-caches";
import { ExpiryText, entriesColumn, RATE_COLUMNS, SIZE_COLUMN } from "./columns";

function columnsFor(app: string): Column<QueryCacheView>[] {
  return [
    {
      id: "query",
      header: "Query",
      sortBy: ({ query }) => query,
      cell: (cache) => (
        <Cell>
          <span className="name-cell font-medium">{cache.query}</span>
          <StaleBadge {...cache} />
        </Cell>
      ),
    },
    { id: "unit", header: "Unit", from: "lg", cell: ({ unit }) => <span className="text-muted">{unit}</span> },
    SIZE_COLUMN,
    {
      id: "expiry",
      header: "Expiry",
      kind: "number",
      from: "lg",
      cell: ExpiryText,
    },
    entriesColumn("Results"),
    ...RATE_COLUMNS,
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: ({ query, unit }) => (
        <GuardedButton
          needs="operator"
          app={app}
          small
          look="quiet"
          icon={Eraser}
          aria-label={`Clear ${query}`}
          opens={
            <ActionDialog
              app={app}
              title={`Clear ${query}`}
              verb="Clear"
              request={{ kind: "query-cache.clear", query, unit }}
            />
          }
        >
          <span className="hidden xl:inline">Clear</span>
        </GuardedButton>
      ),
    },
  ];
}

/** Shown only where some query caches its results. */
export function QueryCaches({ app }: { app: string }): ReactNode {
  const caches = useApi("GET /apps/{app}/query-caches", { app }).data?.items ?? [];
  if (caches.length === 0) return null;
  return (
    <Panel title="Query results caches">
      <Table
        label="Query results"
        rows={caches}
        columns={columnsFor(app)}
        keyOf={({ unit, query }) => JSON.stringify([unit, query])}
        defaultSort="-missRate"
        dimmed={({ reading }) => reading === "stale"}
      />
    </Panel>
  );
}
