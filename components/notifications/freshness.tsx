import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { cacheHref } from "@/components/shell/links";
import { Footnote } from "@/components/ui/facts";
import { formatMillis } from "@/components/ui/format";
import { Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Dash, Figure } from "@/components/ui/reading";
import { Status } from "@/components/ui/status";
import { Table } from "@/components/ui/table";
import type { Column } from "@/components/ui/table-column";
import { distinct } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import type { EntityFreshness } from "@/lib/features/notifications/freshness";

function FreshShare({ freshShare, stillStale, error }: EntityFreshness): ReactNode {
  if (freshShare === null) return <span className="wrap-anywhere text-muted">{error ?? "Nothing compared yet"}</span>;
  const ids = distinct(stillStale.map(({ id }) => id));
  return (
    <>
      {/* Rounded down, so that one stale entry in many never reads as 100%. */}
      <Status tone={freshShare < 1 ? "warn" : error ? "neutral" : "good"}>{Math.floor(freshShare * 1000) / 10}%</Status>
      {ids.length > 0 && <p className="wrap-anywhere text-muted text-xs">Stale now: {listed(ids, 5)}</p>}
      {error && <p className="wrap-anywhere text-muted text-xs">The last comparison failed: {error}</p>}
    </>
  );
}

function delayColumn(field: "p50Ms" | "p99Ms", header: string): Column<EntityFreshness> {
  return {
    id: field,
    header,
    kind: "number",
    from: field === "p50Ms" ? "lg" : "sm",
    sortBy: (row) => row[field],
    cell: ({ [field]: ms, timedFromCommit }) =>
      ms === null ? (
        <Dash />
      ) : (
        <span className="whitespace-nowrap">{`${timedFromCommit ? "" : "≈ "}${formatMillis(ms)}`}</span>
      ),
  };
}

function columnsFor(app: string): Column<EntityFreshness>[] {
  return [
    {
      id: "entity",
      header: "Entity",
      sortBy: ({ entity }) => entity,
      cell: (row) => (
        <Link href={cacheHref(app, row, "staleness")} className="link name-cell font-medium">
          {row.entity}
        </Link>
      ),
    },
    { id: "fresh", header: "Found fresh", sortBy: ({ freshShare }) => freshShare ?? 2, cell: FreshShare },
    {
      id: "checked",
      header: "Compared",
      kind: "number",
      sortBy: ({ checked }) => checked,
      cell: ({ checked }) => <Figure value={checked} />,
    },
    delayColumn("p50Ms", "Delay, median"),
    delayColumn("p99Ms", "Delay, p99"),
  ];
}

export function Freshness({ app }: { app: string }): ReactNode {
  return (
    <Panel title="Freshness">
      <Loaded query={useApi("GET /apps/{app}/freshness", { app, query: { shared: "true" } })}>
        {({ items }) => (
          <>
            <Table
              label="Freshness"
              rows={items}
              columns={columnsFor(app)}
              keyOf={({ unit, entity }) => JSON.stringify([unit, entity])}
              defaultSort="fresh"
              empty={<p className="p-4 text-muted">No node compares its entries. An older connector cannot.</p>}
            />
            <Footnote>
              Each node keeps comparing a few cached entries with their rows, after changes and at random. The copies
              that an open EntityManager holds until it is cleared or closed are not compared. An entity's Staleness tab
              lists what else is not compared.
              {items.some(({ timedFromCommit }) => !timedFromCommit) &&
                " A time with ≈ is that of the heartbeat, because the database does not say when a change was committed."}
            </Footnote>
          </>
        )}
      </Loaded>
    </Panel>
  );
}
