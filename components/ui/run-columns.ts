import { formatCount } from "@/lib/base/values/words";
import { formatMillis } from "./format";
import type { Column } from "./table-column";

type Runs = Record<"count" | "totalMs" | "maxMs", number>;

function timeColumn(id: string, header: string, msOf: (query: Runs) => number, from?: "sm"): Column<Runs> {
  return { id, header, from, kind: "number", sortBy: msOf, cell: (query) => formatMillis(msOf(query)) };
}

/** How often a statement ran, and how long it took. */
export const RUN_COLUMNS: Column<Runs>[] = [
  {
    id: "count",
    header: "Runs",
    kind: "number",
    sortBy: ({ count }) => count,
    cell: ({ count }) => formatCount(count),
  },
  timeColumn("mean", "Mean", ({ totalMs, count }) => totalMs / Math.max(1, count), "sm"),
  timeColumn("max", "Slowest", ({ maxMs }) => maxMs, "sm"),
  timeColumn("total", "Total", ({ totalMs }) => totalMs),
];
