"use client";

import { Pencil } from "lucide-react";
import type { ReactNode } from "react";
import { RemoveButton } from "@/components/actions/remove-button";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NodeStatus } from "@/components/overview/health";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Cell, type Column, RowActions, Table } from "@/components/ui/table";
import type { NodeView } from "@/lib/core/fleet/node-endpoints";
import { AddNodeButton, NodeDialog } from "./node-dialog";
import { AgentSetup } from "./setup";

const COLUMNS: Column<NodeView>[] = [
  {
    id: "node",
    header: "Node",
    sortBy: ({ node }) => node,
    cell: ({ node }) => <span className="font-medium">{node}</span>,
  },
  { id: "app", header: "App", sortBy: ({ app }) => app, cell: ({ app }) => app },
  {
    id: "status",
    header: "Status",
    sortBy: ({ status }) => ["unreachable", "pending", "up"].indexOf(status),
    cell: ({ status, problem }) => (
      <Cell>
        <NodeStatus status={status} />
        {problem && <span className="wrap-anywhere max-w-md text-muted">{problem}</span>}
      </Cell>
    ),
  },
  { id: "url", header: "Jolokia address", from: "lg", cell: ({ url }) => <Code>{url}</Code> },
  { id: "read", header: "Last read", kind: "number", from: "sm", cell: ({ answeredAt }) => <Age at={answeredAt} /> },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: (node) => (
      <RowActions>
        <GuardedButton
          needs="admin"
          small
          look="quiet"
          icon={Pencil}
          aria-label={`Edit ${node.node}`}
          opens={<NodeDialog node={node} />}
        />
        <RemoveButton
          route="DELETE /nodes/{id}"
          id={node.id}
          name={node.node}
          consequence="The console stops watching it and drops its history. The JVM runs on, and the audit log stays."
        />
      </RowActions>
    ),
  },
];

export function NodeList(): ReactNode {
  return (
    <Page title="Nodes" description="The JVMs that the console watches." controls={<AddNodeButton />}>
      <Panel>
        <Loaded query={useApi("GET /nodes", {})}>
          {({ items }) => (
            <Table
              label="Nodes"
              rows={items}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              defaultSort="status"
              empty={
                <EmptyState title="No JVM is watched yet">
                  <AgentSetup />
                </EmptyState>
              }
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
