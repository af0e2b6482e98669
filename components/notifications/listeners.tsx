import type { ReactNode } from "react";
import { formatMillis } from "@/components/ui/format";
import { Panel } from "@/components/ui/layout";
import { Age, Dash, Figure } from "@/components/ui/reading";
import { type Column, Table } from "@/components/ui/table";
import type { ListenerView } from "@/lib/features/notifications/view";
import { HealthCell } from "./health";

const COLUMNS: Column<ListenerView>[] = [
  { id: "node", header: "Node", cell: ({ node }) => <span className="whitespace-nowrap">{node}</span> },
  { id: "unit", header: "Unit", from: "sm", cell: ({ unit }) => unit },
  { id: "method", header: "Method", cell: ({ method }) => method },
  { id: "health", header: "Connection", cell: (row) => <HealthCell {...row} /> },
  {
    id: "why",
    header: "Last interruption",
    from: "lg",
    cell: ({ lastInterruption }) =>
      lastInterruption ? <span className="wrap-anywhere text-muted">{lastInterruption}</span> : <Dash />,
  },
  {
    id: "interruptions",
    header: "Interruptions",
    kind: "number",
    from: "sm",
    cell: ({ interruptions }) => <Figure value={interruptions} />,
  },
  { id: "checked", header: "Checked", kind: "number", from: "sm", cell: ({ checkedAt }) => <Age at={checkedAt} /> },
  {
    id: "lag",
    header: "Lag",
    kind: "number",
    cell: ({ lagMs }) => (
      <span className="whitespace-nowrap">
        <Figure value={lagMs} format={formatMillis} />
      </span>
    ),
  },
];

export function Listeners({ listeners }: { listeners: ListenerView[] }): ReactNode {
  return (
    <Panel title="Listeners">
      <Table
        label="Listeners"
        rows={listeners}
        columns={COLUMNS}
        keyOf={({ node, unit }) => JSON.stringify([node, unit])}
        dimmed={({ reading }) => reading === "stale"}
      />
    </Panel>
  );
}
