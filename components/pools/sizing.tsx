import { Scaling } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age, Figure, SourceNotices } from "@/components/ui/reading";
import { Recommendation } from "@/components/ui/recommendation";
import type { Tone } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { formatPercent } from "@/lib/base/values/words";
import type { Advice } from "@/lib/features/pools/analysis/advice";
import type { Comparison } from "@/lib/features/pools/analysis/sizing";
import { PoolFindings } from "./pool-findings";
import { exceptDownNodes, type PoolProps } from "./pool-props";

const TONES: Record<Advice["kind"], Tone> = {
  "too-little-data": "neutral",
  enough: "good",
  grow: "warn",
  shrink: "neutral",
  "database-is-the-limit": "warn",
};

const COLUMNS: Column<Comparison>[] = [
  { id: "node", header: "Node", cell: ({ node }) => <span className="whitespace-nowrap font-medium">{node}</span> },
  { id: "changed", header: "Changed", from: "sm", cell: ({ at }) => <Age at={at} /> },
  { id: "size", header: "Maximum", kind: "number", from: "sm", cell: ({ fromMax, max }) => `${fromMax} → ${max}` },
  shareColumn("before", "Before"),
  shareColumn("predicted", "Predicted"),
  shareColumn("measured", "Measured"),
];

function shareColumn(id: "before" | "predicted" | "measured", header: string): Column<Comparison> {
  return { id, header, kind: "number", cell: (row) => <Figure value={row[id]} format={formatPercent} /> };
}

export function Sizing({ app, pool }: PoolProps): ReactNode {
  const query = useApi("GET /apps/{app}/pools/{pool}/sizing", { app, pool: pool.name, query: { shared: "true" } });
  return (
    <Loaded query={query}>
      {({ advice, comparisons, sources }) => (
        <>
          <SourceNotices sources={exceptDownNodes(sources, pool)} />
          <PoolFindings app={app} pool={pool} kind="pool.over-database-limit" />
          <Panel>
            {advice ? (
              <Recommendation tone={TONES[advice.kind]} title={advice.title} remarks={advice.remarks}>
                {advice.max !== undefined && (
                  <GuardedButton
                    needs="operator"
                    app={app}
                    look="primary"
                    icon={Scaling}
                    disabledBecause={pool.readOnlyBecause}
                    opens={
                      <ActionDialog
                        app={app}
                        title={`Resize the pool ${pool.name}`}
                        verb="Resize"
                        request={{ kind: "pool.resize", pool: pool.name, unit: null, max: advice.max }}
                      />
                    }
                  >
                    Apply maximum {advice.max}
                  </GuardedButton>
                )}
              </Recommendation>
            ) : (
              <EmptyState title="No node answered" />
            )}
            <Footnote>
              {pool.maxConnections === undefined
                ? "The database's connection limit is not known. It is read from PostgreSQL, MySQL and MariaDB."
                : `The database accepts ${pool.maxConnections} connections from all its clients.`}
            </Footnote>
          </Panel>
          {comparisons.length > 0 && (
            <Panel title="Predicted and measured">
              <Table label="Predicted and measured" rows={comparisons} columns={COLUMNS} keyOf={({ node }) => node} />
              <Footnote>
                The share of borrows that had to wait for a connection. The prediction assumes the same traffic as
                before. The measurement starts at 100 borrows.
              </Footnote>
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}
