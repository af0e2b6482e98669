import type { ReactNode } from "react";
import { ListenerSetup, NothingReported } from "@/components/nodes/setup";
import { Panel } from "@/components/ui/layout";
import { Age, Figure } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { type Column, Table } from "@/components/ui/table";
import type { Source } from "@/lib/engine/fleet/combine";
import { HEALTHS } from "@/lib/features/notifications/health";
import type { TableView } from "@/lib/features/notifications/view";
import { HealthCell } from "./health";

function listening({ nodes }: TableView): string {
  const hearing = nodes.filter(({ reading, health }) => reading === "fresh" && health === "healthy");
  return `${hearing.length} of ${nodes.length}`;
}

const COLUMNS: Column<TableView>[] = [
  { id: "table", header: "Table", sortBy: ({ table }) => table, cell: ({ table }) => <Code>{table}</Code> },
  { id: "entities", header: "Keeps fresh", from: "sm", cell: ({ entities }) => entities.join(", ") },
  {
    id: "health",
    header: "Health",
    sortBy: ({ health }) => HEALTHS.indexOf(health),
    cell: (row) => <HealthCell {...row} />,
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
    id: "own",
    header: "Own writes skipped",
    kind: "number",
    from: "lg",
    sortBy: ({ ownSkipped }) => ownSkipped,
    cell: ({ ownSkipped }) => <Figure value={ownSkipped} />,
  },
  {
    id: "last",
    header: "Last event",
    kind: "number",
    sortBy: ({ lastEventAt }) => lastEventAt,
    cell: ({ lastEventAt }) => <Age at={lastEventAt} />,
  },
];

export function Tables({ tables, sources }: { tables: TableView[]; sources: Source[] }): ReactNode {
  return (
    <Panel title="Registered tables">
      <Table
        label="Registered tables"
        rows={tables}
        columns={COLUMNS}
        keyOf={({ unit, table }) => JSON.stringify([unit, table])}
        defaultSort="health"
        dimmed={({ reading }) => reading === "stale"}
        empty={<NothingReported what="change notifications" sources={sources} setup={<ListenerSetup />} />}
      />
    </Panel>
  );
}
