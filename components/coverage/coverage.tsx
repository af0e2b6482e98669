"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { NothingReported } from "@/components/nodes/setup";
import { cacheHref } from "@/components/shell/links";
import { Footnote } from "@/components/ui/facts";
import { Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Badge, ToneIcon } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { sum } from "@/lib/base/values/collections";
import type { Coverage } from "@/lib/features/coverage/judge";

function Gaps({ holes }: Coverage): ReactNode {
  return holes.map(({ severity, text }) => (
    <p key={text} className="flex gap-2 py-1">
      <ToneIcon tone={severity === "warning" ? "warn" : "neutral"} />
      <span className="wrap-anywhere text-muted">{text}</span>
    </p>
  ));
}

function Means({ keptFreshBy, expiry, expiryUnknown }: Coverage): ReactNode {
  return (
    <Cell>
      {keptFreshBy.length === 0 && !expiryUnknown && <Badge tone="warn">nothing</Badge>}
      {keptFreshBy.map((means) => (
        <Badge key={means} tone="good">
          {means === "expiry" ? `expiry ${expiry}` : means}
        </Badge>
      ))}
      {expiryUnknown && <Badge>expiry unknown</Badge>}
    </Cell>
  );
}

function columnsFor(app: string): Column<Coverage>[] {
  return [
    {
      id: "entity",
      header: "Entity",
      sortBy: ({ entity }) => entity,
      cell: (row) => (
        <>
          <Link href={cacheHref(app, row, "staleness")} className="link name-cell font-medium">
            {row.entity}
          </Link>
          <div className="sm:hidden">
            <Gaps {...row} />
          </div>
        </>
      ),
    },
    { id: "unit", header: "Unit", from: "lg", cell: ({ unit }) => <span className="text-muted">{unit}</span> },
    { id: "means", header: "Kept fresh by", cell: Means },
    {
      id: "holes",
      header: "Gaps",
      from: "sm",
      sortBy: ({ holes }) => sum(holes, ({ severity }) => (severity === "warning" ? 100 : 1)),
      cell: (row) =>
        row.holes.length > 0 ? (
          <Gaps {...row} />
        ) : (
          <span className="text-muted">
            {row.expiryUnknown && !row.keptFreshBy.includes("notification") ? "unknown" : "none"}
          </span>
        ),
    },
  ];
}

export function CoverageTable({ app, named }: { app: string; named(row: { entity: string }): boolean }): ReactNode {
  return (
    <Panel>
      <Loaded query={useApi("GET /apps/{app}/coverage", { app, query: { shared: "true" } })}>
        {({ items, sources }) => (
          <>
            <Table
              label="Coverage"
              rows={items.filter(named)}
              columns={columnsFor(app)}
              keyOf={({ unit, entity }) => `${unit}/${entity}`}
              defaultSort="-holes"
              empty={<NothingReported what="cached entities" sources={sources} />}
            />
            {items.length > 0 && (
              <Footnote>
                Change notification covers every writer. Cache coordination covers only the app's own nodes. An expiry
                limits how long an entry stays stale.
              </Footnote>
            )}
          </>
        )}
      </Loaded>
    </Panel>
  );
}
