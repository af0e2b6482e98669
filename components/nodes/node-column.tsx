import { StaleBadge } from "@/components/ui/reading";
import { Cell, type Column } from "@/components/ui/table";
import type { Freshness } from "@/lib/engine/fleet/combine";

/** The first column of every "by node" table. */
export const nodeColumn: Column<Freshness & { node: string }> = {
  id: "node",
  header: "Node",
  sortBy: ({ node }) => node,
  cell: (row) => (
    <Cell>
      <span className="font-medium">{row.node}</span>
      <StaleBadge {...row} />
    </Cell>
  ),
};
