"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { AttachSetup } from "@/components/nodes/setup";
import { Panel } from "@/components/ui/layout";
import { Badge, type Tone } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { groupBy } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import type { LibraryStatus } from "@/lib/features/inventory/judge";

/** `onlyOn` is empty for a row that holds for every node. */
type Row = LibraryStatus & { onlyOn: string[]; stale: boolean };

/** From best to worst. */
const LOOKS: Record<LibraryStatus["status"], { tone: Tone; label: string }> = {
  managed: { tone: "good", label: "Managed" },
  "read-only": { tone: "warn", label: "Read-only" },
  unsupported: { tone: "neutral", label: "Unsupported" },
};

function Notes({ reason, onlyOn }: Row): ReactNode {
  const text = [onlyOn.length > 0 && `On ${listed(onlyOn, 3)}.`, reason?.replaceAll("`", "")].filter(Boolean).join(" ");
  return text && <p className="wrap-anywhere whitespace-normal py-1.5 text-muted">{text}</p>;
}

const COLUMNS: Column<Row>[] = [
  {
    id: "library",
    header: "Library",
    sortBy: ({ library }) => library,
    cell: (row) => (
      <div className="py-1.5">
        <span className="font-medium sm:whitespace-nowrap">{row.library}</span>{" "}
        <span className="text-muted sm:hidden">{row.version}</span>
        <div className="sm:hidden">
          <Notes {...row} />
        </div>
      </div>
    ),
  },
  {
    id: "version",
    header: "Version",
    from: "sm",
    cell: ({ version }) => <span className="whitespace-nowrap">{version ?? "–"}</span>,
  },
  {
    id: "support",
    header: "Status",
    sortBy: ({ status }) => Object.keys(LOOKS).indexOf(status),
    cell: ({ status }) => <Badge tone={LOOKS[status].tone}>{LOOKS[status].label}</Badge>,
  },
  { id: "notes", header: "Notes", from: "sm", cell: Notes },
];

function keyOf({ library, version, status, reason }: LibraryStatus): string {
  return JSON.stringify([library, version, status, reason]);
}

export function InventoryPanel({ app }: { app: string }): ReactNode {
  return (
    <Panel title="Libraries">
      <Loaded query={useApi("GET /apps/{app}/inventory", { app })}>
        {({ items, incomplete, sources }) => {
          const read = sources.filter(({ readAt }) => readAt !== undefined);
          const unread = sources.filter(({ readAt }) => readAt === undefined);
          const stale = sources.filter(({ reading }) => reading === "stale").map(({ node }) => node);
          const rows = groupBy(items, keyOf).map(
            (nodes): Row => ({
              ...nodes[0],
              stale: nodes.every(({ node }) => stale.includes(node)),
              onlyOn: nodes.length < sources.length ? nodes.map(({ node }) => node) : [],
            }),
          );
          return (
            <>
              {rows.length > 0 && (
                <Table<Row>
                  label="Libraries"
                  rows={rows}
                  columns={COLUMNS}
                  keyOf={keyOf}
                  defaultSort="-support"
                  dimmed={({ stale }) => stale}
                />
              )}
              <div className="flex max-w-3xl flex-col gap-2 px-4 py-3 text-muted empty:hidden">
                {rows.length === 0 && read.length > incomplete.length && (
                  <p>No persistence provider, cache or pool that Beandeck knows is in use.</p>
                )}
                {stale.length > 0 && (
                  <p className="wrap-anywhere">For {listed(stale, 3)}, this is the last list that could be read.</p>
                )}
                {unread[0] && (
                  <p className="wrap-anywhere">
                    The libraries of{" "}
                    {listed(
                      unread.map(({ node }) => node),
                      3,
                    )}{" "}
                    are not known yet. {unread[0].reason}
                  </p>
                )}
                {incomplete.length > 0 && (
                  <>
                    <p className="wrap-anywhere">
                      This list may be incomplete. On {listed(incomplete, 3)}, only libraries that have MBeans can be
                      seen, and a persistence unit has none until it has connected.
                    </p>
                    <AttachSetup app={app} />
                  </>
                )}
              </div>
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
