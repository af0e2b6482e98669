"use client";

import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { CacheStat } from "@/components/caches/cache-stat";
import { NotificationStat } from "@/components/notifications/notification-stat";
import { PoolStat } from "@/components/pools/pool-stat";
import { appHref } from "@/components/shell/links";
import { TokenStat } from "@/components/tokens/token-stat";
import { useFirstFew } from "@/components/ui/first-few";
import { formatBytes } from "@/components/ui/format";
import { EmptyState, Panel, Stats } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age, Figure } from "@/components/ui/reading";
import { type Column, Table } from "@/components/ui/table";
import { formatRoughDuration } from "@/lib/base/values/duration";
import type { Runtime } from "@/lib/features/runtime/probe";
import type { App, NodeHealth } from "@/lib/services/nodes/app-endpoints";
import { NodeStatus, NodesUp, nodesUp } from "./health";

const STATS = { caches: CacheStat, pools: PoolStat, notifications: NotificationStat, tokens: TokenStat };

const FIRST_NODES = 6;

type Row = NodeHealth & Partial<Runtime>;

const COLUMNS: Column<Row>[] = [
  { id: "node", header: "Node", cell: ({ node }) => <span className="name-cell font-medium">{node}</span> },
  { id: "status", header: "Status", cell: NodeStatus },
  {
    id: "heap",
    header: "Heap",
    kind: "number",
    cell: ({ heapUsed }) => <Figure value={heapUsed} format={formatBytes} />,
  },
  {
    id: "uptime",
    header: "Uptime",
    kind: "number",
    from: "sm",
    cell: ({ uptimeMs }) => <Figure value={uptimeMs} format={formatRoughDuration} />,
  },
  { id: "read", header: "Last read", kind: "number", cell: ({ answeredAt }) => <Age at={answeredAt} /> },
];

export function AppCard({ app }: { app: App }): ReactNode {
  return (
    <Panel
      title={
        <Link href={appHref(app.name)} className="hover:underline">
          {app.name}
        </Link>
      }
      controls={<NodesUp app={app} />}
    >
      {app.nodes.length > 0 ? (
        <Figures app={app} />
      ) : (
        <EmptyState title="All its nodes have retired">
          Its history and settings are kept for the next JVM that joins.
        </EmptyState>
      )}
    </Panel>
  );
}

function Figures({ app }: { app: App }): ReactNode {
  const { name, nodes, subjects } = app;
  const runtimes = useApi("GET /apps/{app}/runtime", { app: name }).data?.items ?? [];
  const rows = nodes
    .map(
      (health): Row => ({
        ...runtimes.find(({ node, reading }) => node === health.node && reading === "fresh"),
        ...health,
      }),
    )
    .sort((one, other) => Number(one.status === "up") - Number(other.status === "up"));
  const { shown, more } = useFirstFew(rows, FIRST_NODES);
  // With no node up, a rate from its last minutes would look like the current one.
  const stats = Object.entries(STATS).filter(([subject]) => subjects.includes(subject) && nodesUp(app) > 0);
  return (
    <>
      {stats.length > 0 && (
        <div className="border-b">
          <Stats>
            {stats.map(([subject, Stat]) => (
              <Stat key={subject} app={name} />
            ))}
          </Stats>
        </div>
      )}
      <Table label={`Nodes of ${name}`} rows={shown} columns={COLUMNS} keyOf={({ node }) => node} exportable={false} />
      {more}
    </>
  );
}
