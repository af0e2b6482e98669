"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { NodeStatus } from "@/components/overview/health";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Badge } from "@/components/ui/status";
import { Cell, type Column, PhoneLine, Table } from "@/components/ui/table";
import { dialsIn } from "@/lib/base/jolokia/address";
import { formatDuration } from "@/lib/base/values/duration";
import { listed } from "@/lib/base/values/words";
import type { NodeView } from "@/lib/services/nodes/node-endpoints";
import { AddNodeButton } from "./add-jvm-dialog";
import { AddressCell } from "./address-cell";
import { DiscoveryList } from "./discovery-list";
import { NodeDialog } from "./node-dialog";
import { RowControls } from "./row-controls";

const ORIGINS: Record<NodeView["origin"], string> = {
  admin: "An admin",
  config: "Configuration",
  registered: "Registration",
  attached: "Attaching",
  discovered: "Discovery",
};

const RETURNS: Partial<Record<NodeView["origin"], string>> = {
  registered: " It comes back if it registers again.",
  discovered: " It comes back while DNS lists it.",
};

const COLUMNS: Column<NodeView>[] = [
  {
    id: "node",
    header: "Node",
    sortBy: ({ node }) => node,
    cell: ({ node, app }) => (
      <>
        <span className="name-cell font-medium">{node}</span>
        <PhoneLine>
          <span className="name-cell text-muted text-xs">{app}</span>
        </PhoneLine>
      </>
    ),
  },
  {
    id: "app",
    header: "App",
    from: "sm",
    sortBy: ({ app }) => app,
    cell: ({ app }) => <span className="name-cell">{app}</span>,
  },
  {
    id: "status",
    header: "Status",
    sortBy: ({ status }) => ["unreachable", "pending", "up"].indexOf(status),
    cell: ({ status, problem, readOnly }) => (
      <Cell>
        <NodeStatus status={status} />
        {readOnly && <Badge>read-only</Badge>}
        {problem && (
          <span className="wrap-anywhere max-w-md text-muted text-xs lg:max-w-44 xl:max-w-md">{problem}</span>
        )}
      </Cell>
    ),
  },
  { id: "url", header: "Connection", from: "lg", cell: (node) => <AddressCell {...node} /> },
  {
    id: "origin",
    header: "Added by",
    from: "sm",
    sortBy: ({ origin }) => ORIGINS[origin],
    cell: ({ origin }) => <span className="whitespace-nowrap">{ORIGINS[origin]}</span>,
  },
  { id: "read", header: "Last read", kind: "number", from: "sm", cell: ({ answeredAt }) => <Age at={answeredAt} /> },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: (node) => (
      <RowControls
        origin={node.origin}
        editor={<NodeDialog node={node} />}
        fixedBecause={dialsIn(node) ? "It dials in. Its app and name are set on its agent." : undefined}
        route="DELETE /nodes/{id}"
        id={node.id}
        name={node.node}
        consequence={`The console stops watching it and drops its history. The JVM runs on, and the audit log stays.${RETURNS[node.origin] ?? ""}`}
      />
    ),
  },
];

export function NodeList(): ReactNode {
  const nodes = useApi("GET /nodes", {});
  const retiring = nodes.data
    ? ` One that joined by itself retires when it signs off, or has been gone for ${formatDuration(nodes.data.retireAfterMs)}.`
    : "";
  return (
    <Page title="Nodes" description={`The JVMs that the console watches.${retiring}`} controls={<AddNodeButton />}>
      <Panel>
        <Loaded query={nodes}>
          {({ items }) => (
            <Table
              label="Nodes"
              rows={items}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              defaultSort="status"
              empty={<NoNodeListed />}
            />
          )}
        </Loaded>
      </Panel>
      <DiscoveryList />
    </Page>
  );
}

function NoNodeListed(): ReactNode {
  const emptied = useApi("GET /apps", {}).data?.items.map(({ name }) => name) ?? [];
  return emptied.length > 0 ? (
    <EmptyState title="No node is left">All the nodes of {listed(emptied, 3)} have retired.</EmptyState>
  ) : (
    <EmptyState title="No JVM is watched yet">
      Choose Add a JVM to attach the agent. It needs no rebuild and no restart.
    </EmptyState>
  );
}
