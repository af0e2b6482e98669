"use client";

import { RotateCcw } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Panel, Toolbar } from "@/components/ui/layout";
import { RUN_COLUMNS } from "@/components/ui/run-columns";
import { Code } from "@/components/ui/snippet";
import { type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { QueryStatistic } from "@/lib/features/units/activity";
import type { UnitProps } from "./dialogs";

const COLUMNS: Column<QueryStatistic>[] = [
  {
    id: "sql",
    header: "Query",
    cell: ({ sql, name, entity, relation }) => (
      <details className="group py-1">
        <summary className="list-none">
          <span className="wrap-anywhere font-medium">
            {[entity, relation ? `through ${relation}` : name].filter(Boolean).join(" · ")}
          </span>
          <span className="line-clamp-2 text-muted group-open:line-clamp-none">
            <Code>{sql}</Code>
          </span>
        </summary>
      </details>
    ),
  },
  ...RUN_COLUMNS,
];

export function Queries({ app, unit: { unit } }: UnitProps): ReactNode {
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const wanted = search.trim().toLowerCase();
  const reset = { kind: "unit.reset-queries", unit } as const;
  return (
    <>
      <Toolbar>
        <SearchBox label="Filter queries" value={search} onChange={setSearch} />
        <GuardedButton
          needs="operator"
          app={app}
          look="quiet"
          icon={RotateCcw}
          opens={<ActionDialog app={app} title="Clear the query statistics" verb="Clear" request={reset} />}
        >
          Reset
        </GuardedButton>
      </Toolbar>
      <Panel>
        <Loaded query={useApi("GET /apps/{app}/units/{unit}/queries", { app, unit, query: { shared: "true" } })}>
          {({ items, dropped }) => (
            <>
              <Table
                label="Queries"
                rows={items.filter(({ sql, name, entity }) =>
                  `${sql} ${name} ${entity}`.toLowerCase().includes(wanted),
                )}
                columns={COLUMNS}
                keyOf={({ sql, name, entity, relation }) => JSON.stringify([sql, name, entity, relation])}
                defaultSort="-count"
                empty={
                  <EmptyState title={items.length > 0 ? "No query matches" : "No query has reached the database yet"} />
                }
              />
              <Footnote>
                What reached the database, on all nodes since they started. Values are never recorded.
                {dropped > 0 &&
                  ` ${counted(dropped, "rare and quick query", "rare and quick queries")} had to be dropped from the statistics.`}
              </Footnote>
            </>
          )}
        </Loaded>
      </Panel>
    </>
  );
}
