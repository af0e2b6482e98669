"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Status } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { DiscoveryView } from "@/lib/services/nodes/discovery/endpoints";
import { AddressCell } from "./address-cell";
import { DiscoveryDialog } from "./discovery-dialog";
import { RowControls } from "./row-controls";

function LookupStatus({ resolvedAt, problem, nodes }: DiscoveryView): ReactNode {
  if (!resolvedAt) return problem ? <Status tone="bad">failing</Status> : <Status tone="neutral">pending</Status>;
  return <Status tone={problem ? "warn" : "good"}>{counted(nodes, "node")}</Status>;
}

const COLUMNS: Column<DiscoveryView>[] = [
  { id: "name", header: "Name", cell: ({ name }) => <span className="font-medium">{name}</span> },
  { id: "for", header: "App", from: "sm", cell: ({ app }) => app },
  {
    id: "lookup",
    header: "Status",
    cell: (discovery) => (
      <Cell>
        <LookupStatus {...discovery} />
        {discovery.problem && <span className="wrap-anywhere max-w-md text-muted">{discovery.problem}</span>}
      </Cell>
    ),
  },
  { id: "service", header: "Service address", from: "lg", cell: (discovery) => <AddressCell {...discovery} /> },
  {
    id: "actions",
    header: "Actions",
    kind: "actions",
    cell: (discovery) => (
      <RowControls
        origin={discovery.origin}
        editor={<DiscoveryDialog discovery={discovery} />}
        route="DELETE /discoveries/{id}"
        id={discovery.id}
        name={discovery.name}
        consequence={`This also removes its ${counted(discovery.nodes, "node")}, history and all. The JVMs run on.`}
      />
    ),
  },
];

export function DiscoveryList(): ReactNode {
  return (
    <Panel
      title="Discoveries"
      controls={
        <GuardedButton needs="admin" small icon={Plus} opens={<DiscoveryDialog />}>
          Add a discovery
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /discoveries", {})}>
        {({ items }) => (
          <Table
            label="Discoveries"
            rows={items}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            empty={
              <EmptyState title="No DNS name is followed">
                Add a headless Kubernetes service, and its pods join and leave by themselves.
              </EmptyState>
            }
          />
        )}
      </Loaded>
    </Panel>
  );
}
