import { clsx } from "clsx";
import { Dash, Figure } from "@/components/ui/reading";
import { Meter } from "@/components/ui/status";
import { Cell, type Column } from "@/components/ui/table";
import type { PoolView } from "@/lib/features/pools/view";

type Figures = Omit<PoolView["nodes"][number], "node"> & { capacity?: number };

function load({ active, waiting, max, capacity = max }: Figures): number | null {
  return active === null ? null : (active + (waiting ?? 0)) / capacity;
}

export const FIGURE_COLUMNS: Column<Figures>[] = [
  {
    id: "active",
    header: "Active",
    kind: "number",
    sortBy: load,
    cell: (row) => {
      const ratio = load(row);
      return ratio === null ? (
        <Dash />
      ) : (
        <Cell>
          {row.active}
          <Meter ratio={ratio} tone={row.waiting ? "bad" : ratio >= 0.8 ? "warn" : "good"} />
        </Cell>
      );
    },
  },
  { id: "idle", header: "Idle", kind: "number", from: "sm", cell: ({ idle }) => <Figure value={idle} /> },
  {
    id: "waiting",
    header: "Waiting",
    kind: "number",
    cell: ({ waiting }) => (
      <span className={clsx(waiting && "font-medium text-bad")}>
        <Figure value={waiting} />
      </span>
    ),
  },
  { id: "min", header: "Min", kind: "number", from: "sm", cell: ({ min }) => <Figure value={min} /> },
  { id: "max", header: "Max", kind: "number", cell: ({ max }) => <Figure value={max} /> },
];
