import { clsx } from "clsx";
import { formatMillis } from "@/components/ui/format";
import { Dash, Figure } from "@/components/ui/reading";
import { Meter } from "@/components/ui/status";
import { Cell, type Column } from "@/components/ui/table";
import { UNLIMITED } from "@/lib/features/pools/pool";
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
  {
    id: "max",
    header: "Max",
    kind: "number",
    cell: ({ max }) => (max === UNLIMITED ? "No limit" : <Figure value={max} />),
  },
];

export const PEAK_COLUMN: Column<Figures> = {
  id: "peak",
  header: "Peak",
  kind: "number",
  from: "sm",
  cell: ({ figures }) => <Figure value={figures?.peak} />,
};

export const TIME_COLUMNS: Column<Figures>[] = [
  PEAK_COLUMN,
  {
    id: "wait",
    header: "Wait p99",
    kind: "number",
    from: "lg",
    cell: ({ figures }) => <Figure value={figures?.waitP99Ms} format={formatMillis} />,
  },
  {
    id: "hold",
    header: "Hold p99",
    kind: "number",
    from: "lg",
    cell: ({ figures }) => <Figure value={figures?.holdP99Ms} format={formatMillis} />,
  },
  {
    id: "timeouts",
    header: "Time-outs",
    kind: "number",
    from: "lg",
    cell: ({ figures }) => <Figure value={figures?.timeouts} />,
  },
];
