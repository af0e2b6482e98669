import type { ReactNode } from "react";
import { formatRate } from "@/components/ui/format";
import { Dash, Figure } from "@/components/ui/reading";
import { Meter } from "@/components/ui/status";
import { Cell, type Column } from "@/components/ui/table";
import { formatDuration } from "@/lib/core/values/duration";
import { formatPercent } from "@/lib/core/values/words";
import type { CacheView } from "@/lib/features/caches/view";

type Figures = Omit<CacheView["nodes"][number], "node">;

export function missesPerSecond({ hitRate, lookupsPerSecond }: Figures): number | null {
  return lookupsPerSecond === null ? null : lookupsPerSecond * (1 - (hitRate ?? 1));
}

function HitRate({ hitRate, reading }: Figures): ReactNode {
  if (hitRate === null) return <Dash />;
  return (
    <Cell>
      {formatPercent(hitRate)}
      <Meter ratio={hitRate} tone={reading === "stale" ? "neutral" : hitRate >= 0.7 ? "good" : "warn"} />
    </Cell>
  );
}

function countColumn(
  id: "size" | "entries" | "hits" | "misses",
  header: string,
  from: Column<Figures>["from"],
): Column<Figures> {
  return { id, header, from, kind: "number", cell: (row) => <Figure value={row[id]} />, sortBy: (row) => row[id] };
}

/** What a cache shows, whether the row is the app's or one node's. */
export const FIGURE_COLUMNS: Column<Figures>[] = [
  {
    id: "type",
    header: "Type",
    cell: ({ type }) => <span className="font-mono text-xs">{type}</span>,
    sortBy: ({ type }) => type,
  },
  countColumn("size", "Size", "sm"),
  {
    id: "expiry",
    header: "Expiry",
    kind: "number",
    from: "lg",
    cell: ({ expiryMs }) => (expiryMs === null ? <span className="text-muted">none</span> : formatDuration(expiryMs)),
  },
  countColumn("entries", "Entries", "sm"),
  countColumn("hits", "Hits", "lg"),
  countColumn("misses", "Misses", "lg"),
  {
    id: "missRate",
    header: "Misses/s",
    kind: "number",
    from: "sm",
    cell: (row) => <Figure value={missesPerSecond(row)} format={formatRate} />,
    sortBy: missesPerSecond,
  },
  { id: "hitRate", header: "Hit rate", kind: "number", cell: HitRate, sortBy: ({ hitRate }) => hitRate },
];
