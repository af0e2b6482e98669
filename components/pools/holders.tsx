import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { formatMillis } from "@/components/ui/format";
import { EmptyState, Panel } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Badge, type Tone } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import { methodOf } from "@/lib/features/pools/call-site";
import type { Holder } from "@/lib/features/pools/usage/schema";
import { CallSite, Sql } from "./call-site";
import { PoolFindings } from "./pool-findings";
import { exceptDownNodes, type PoolProps } from "./pool-props";

type Row = Holder & { node: string; place: number };

const STATES: Record<Holder["state"], { label: string; tone: Tone } | undefined> = {
  executing: { label: "executing", tone: "good" },
  "idle-in-transaction": { label: "idle in transaction", tone: "warn" },
  idle: { label: "idle", tone: "neutral" },
  unknown: undefined,
};

const COLUMNS: Column<Row>[] = [
  { id: "method", header: "Taken by", sortBy: ({ callSite }) => callSite, cell: (holder) => <TakenBy {...holder} /> },
  {
    id: "thread",
    header: "Thread",
    from: "sm",
    sortBy: ({ node, thread }) => `${node} ${thread}`,
    cell: ({ node, thread }) => (
      <span className="wrap-anywhere">
        {thread} <span className="whitespace-nowrap text-muted">on {node}</span>
      </span>
    ),
  },
  {
    id: "database",
    header: "In database",
    kind: "number",
    from: "lg",
    sortBy: ({ databaseMs }) => databaseMs,
    cell: ({ databaseMs }) => formatMillis(databaseMs),
  },
  {
    id: "held",
    header: "Held",
    kind: "number",
    sortBy: ({ heldMs }) => heldMs,
    cell: ({ heldMs }) => formatMillis(heldMs),
  },
];

function TakenBy({ callSite, runningIn, state, threadEnded, sql }: Holder): ReactNode {
  const badge = STATES[state];
  return (
    <div className="py-1">
      <p className="flex flex-wrap items-center gap-x-2">
        {callSite ? <CallSite site={callSite} /> : <span className="text-muted">No method known</span>}
        {badge && <Badge tone={badge.tone}>{badge.label}</Badge>}
        {threadEnded && <Badge tone="bad">thread has ended</Badge>}
      </p>
      {runningIn && methodOf(runningIn) !== methodOf(callSite ?? "") && (
        <p>
          <span className="text-muted">Its thread is in</span> <CallSite site={runningIn} />
        </p>
      )}
      {sql && <Sql>{sql}</Sql>}
    </div>
  );
}

export function HolderTable({ holders, empty }: { holders: Omit<Row, "place">[]; empty: ReactNode }): ReactNode {
  const rows = holders.map((holder, place) => ({ ...holder, place }));
  return (
    <Table
      label="Holders"
      rows={rows}
      columns={COLUMNS}
      keyOf={({ place }) => String(place)}
      defaultSort="-held"
      empty={empty}
    />
  );
}

export function Holders({ app, pool }: PoolProps): ReactNode {
  const query = useApi("GET /apps/{app}/pools/{pool}/holders", { app, pool: pool.name, query: { shared: "true" } });
  return (
    <>
      <PoolFindings app={app} pool={pool} kind="pool.long-held" />
      <Loaded query={query}>
        {({ items, sources, unlisted }) => (
          <>
            <SourceNotices sources={exceptDownNodes(sources, pool)} />
            <Panel title="Borrowed now">
              <HolderTable
                holders={items}
                empty={
                  sources.some(({ reading }) => reading === "fresh") ? (
                    <EmptyState title="No holders at this moment">
                      Most borrows last milliseconds. The Saturations tab has the holders of each time that the pool ran
                      out.
                    </EmptyState>
                  ) : (
                    <EmptyState title="No node answered" />
                  )
                }
              />
              {(items.length > 0 || unlisted > 0) && (
                <Footnote>
                  Each has its last statement, without values. Under heavy traffic only a sample of borrows has a
                  method.
                  {unlisted > 0 &&
                    ` ${counted(unlisted, "further connection is", "further connections are")} in use but not listed.`}
                </Footnote>
              )}
            </Panel>
          </>
        )}
      </Loaded>
    </>
  );
}
