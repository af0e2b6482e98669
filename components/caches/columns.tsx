import type { ReactNode } from "react";
import { formatRate } from "@/components/ui/format";
import { Dash, Figure } from "@/components/ui/reading";
import { Meter } from "@/components/ui/status";
import { Cell, type Column, countColumn } from "@/components/ui/table";
import { formatPercent } from "@/lib/base/values/words";
import { type CacheKind, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import { describeExpiry } from "@/lib/features/caches/model/expiry";
import { isUnlimited, limitOf } from "@/lib/features/caches/model/limit";
import type { CacheView } from "@/lib/features/caches/view";
import { knownEntries, knows } from "@/lib/protocols/connector/unknown-fields";

type Figures = Omit<CacheView["nodes"][number], "node" | "check"> & { kind?: CacheKind };
type Traffic = Pick<Figures, "reading" | "hits" | "misses" | "hitRate" | "lookupsPerSecond">;

export function missesPerSecond({ hitRate, lookupsPerSecond }: Traffic): number | null {
  return lookupsPerSecond === null ? null : lookupsPerSecond * (1 - (hitRate ?? 1));
}

function HitRate({ hitRate, reading }: Traffic): ReactNode {
  if (hitRate === null) return <Dash />;
  return (
    <Cell>
      {formatPercent(hitRate)}
      <Meter ratio={hitRate} tone={reading === "stale" ? "neutral" : hitRate >= 0.7 ? "good" : "warn"} />
    </Cell>
  );
}

export const RATE_COLUMNS: Column<Traffic>[] = [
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

const TYPE: Column<Figures> = {
  id: "type",
  header: "Type",
  cell: (row) => (isApplicationCache(row) ? row.store : <span className="font-mono text-xs">{row.type}</span>),
  sortBy: (row) => (isApplicationCache(row) ? (row.store ?? "") : row.type),
};

export const SIZE_COLUMN: Column<Pick<Figures, "size"> & { type?: string }> = {
  ...countColumn("size", "Size", "sm"),
  cell: (row) => (isUnlimited(row) ? <span className="text-muted">no limit</span> : <Figure value={limitOf(row)} />),
  sortBy: limitOf,
};

export function ExpiryText(cache: Parameters<typeof describeExpiry>[0]): ReactNode {
  const text = describeExpiry(cache);
  return text !== null && knows(cache, "expiry") ? text : <span className="text-muted">{text ?? "none"}</span>;
}

const EXPIRY: Column<Figures> = {
  id: "expiry",
  header: "Expiry",
  kind: "number",
  from: "lg",
  cell: (row) => (row.connector ? <ExpiryText {...row} /> : <Dash />),
};

export function entriesColumn(header: string): Column<Pick<Figures, "entries" | "unknown">> {
  return {
    ...countColumn("entries", header, "sm"),
    cell: (row) => <Figure value={knownEntries(row)} />,
    sortBy: knownEntries,
  };
}

/** What a cache shows, whether the row is the app's or one node's. A column that would be all dashes is left out. */
export function figureColumns(rows: Figures[], { withType } = { withType: true }): Column<Figures>[] {
  const type = withType ? [TYPE] : [];
  return rows.some(({ connector, hits }) => connector || hits !== null)
    ? [...type, SIZE_COLUMN, EXPIRY, entriesColumn("Entries"), ...RATE_COLUMNS]
    : [...type, SIZE_COLUMN, countColumn("entries", "Entries")];
}
