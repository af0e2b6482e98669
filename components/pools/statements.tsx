"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Panel } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { RUN_COLUMNS } from "@/components/ui/run-columns";
import { type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { StatementView } from "@/lib/features/pools/usage/statements";
import { CallSite, Sql } from "./call-site";
import { PoolFindings } from "./pool-findings";
import { exceptDownNodes, type PoolProps } from "./pool-props";

const COLUMNS: Column<StatementView>[] = [
  {
    id: "sql",
    header: "Statement",
    cell: ({ sql, callSites }) => (
      <div className="py-1">
        <p className="flex flex-wrap gap-x-4">
          {callSites.slice(0, 5).map((site) => (
            <CallSite key={site} site={site} />
          ))}
        </p>
        <Sql>{sql}</Sql>
      </div>
    ),
  },
  ...RUN_COLUMNS,
];

export function Statements({ app, pool }: PoolProps): ReactNode {
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const wanted = search.trim().toLowerCase();
  const query = useApi("GET /apps/{app}/pools/{pool}/statements", { app, pool: pool.name, query: { shared: "true" } });
  return (
    <>
      <PoolFindings app={app} pool={pool} kind="query.n-plus-one" />
      <Loaded query={query}>
        {({ items, dropped, sources }) => (
          <>
            <SourceNotices sources={exceptDownNodes(sources, pool)} />
            <Panel
              title="Statements by total time"
              controls={<SearchBox label="Filter statements" value={search} onChange={setSearch} />}
            >
              <Table
                label="Statements"
                rows={items.filter(({ sql, callSites }) => `${sql} ${callSites}`.toLowerCase().includes(wanted))}
                columns={COLUMNS}
                keyOf={({ sql }) => sql}
                defaultSort="-total"
                empty={
                  sources.some(({ reading }) => reading === "fresh") ? (
                    <EmptyState title={items.length > 0 ? "No statement matches" : "No statement has run yet"} />
                  ) : (
                    <EmptyState title="No node has statements to show">{sources[0]?.reason}</EmptyState>
                  )
                }
              />
              <Footnote>
                On the nodes that answered, since the pool has been watched. Values never leave the JVM, and call sites
                are sampled.
                {dropped > 0 &&
                  ` ${counted(dropped, "rare and quick statement")} had to be dropped from the statistics.`}
              </Footnote>
            </Panel>
          </>
        )}
      </Loaded>
    </>
  );
}
