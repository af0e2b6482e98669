"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { appHref, findingHref } from "@/components/shell/links";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Dash } from "@/components/ui/reading";
import { Dot } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { sum } from "@/lib/base/values/collections";
import { counted, formatCount } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import type { App } from "@/lib/services/nodes/app-endpoints";
import { appTone, NodesUp, nodesUp, severityRank } from "./health";

function findingsColumn(severity: Finding["severity"], header: string, from?: "sm"): Column<App> {
  const countOf = ({ findingCounts }: App): number => findingCounts[severity];
  return {
    id: severity,
    header,
    from,
    kind: "number",
    sortBy: countOf,
    cell: (app) => <span className={countOf(app) > 0 ? "" : "text-muted"}>{formatCount(countOf(app))}</span>,
  };
}

const COLUMNS: Column<App>[] = [
  {
    id: "app",
    header: "App",
    sortBy: ({ name }) => name,
    cell: (app) => (
      <span className="flex items-center gap-2">
        <Dot tone={appTone(app)} />
        <Link href={appHref(app.name)} className="link name-cell font-medium">
          {app.name}
        </Link>
      </span>
    ),
  },
  {
    id: "nodes",
    header: "Nodes",
    sortBy: (app) => nodesUp(app) / Math.max(1, app.nodes.length),
    cell: (app) => <NodesUp app={app} />,
  },
  {
    id: "worst",
    header: "Worst finding",
    from: "lg",
    sortBy: severityRank,
    cell: ({ name, findings: [worst] }) =>
      worst ? (
        <Link href={findingHref(name, worst)} className="wrap-anywhere hover:underline">
          {worst.title}
        </Link>
      ) : (
        <Dash />
      ),
  },
  findingsColumn("critical", "Critical"),
  findingsColumn("warning", "Warnings", "sm"),
  findingsColumn("advice", "Advice", "sm"),
];

/** A fleet with too many apps for a card each. It needs no request beyond the list of apps. */
export default function AppTable({ apps }: { apps: App[] }): ReactNode {
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const nodes = sum(apps, (app) => app.nodes.length);
  return (
    <Panel
      title={`${counted(apps.length, "app")}, ${formatCount(sum(apps, nodesUp))} of ${counted(nodes, "node")} up`}
      controls={<SearchBox label="Filter apps" value={search} onChange={setSearch} />}
    >
      <Table
        label="Apps"
        rows={apps.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()))}
        columns={COLUMNS}
        keyOf={({ name }) => name}
        defaultSort="-worst"
        empty={<EmptyState title="No app has that name">Clear the filter to see them all.</EmptyState>}
      />
    </Panel>
  );
}
