import { CornerDownRight } from "lucide-react";
import type { ReactNode } from "react";
import { Footnote } from "@/components/ui/facts";
import { Panel } from "@/components/ui/layout";
import { type Column, Table } from "@/components/ui/table";
import type { ExchangeChain } from "@/lib/features/tokens/ledger/exchanges";
import { tokenColumns } from "./token-table";

type ChainLink = ExchangeChain["links"][number];
type Row = ChainLink & { depth: number };

const MAX_INDENT = 4;

/** Each token is followed by those that were exchanged from it. */
function treeOf(links: ChainLink[], source: string | null = null, depth = 0): Row[] {
  return links
    .filter(({ exchangedFrom }) => exchangedFrom === source)
    .flatMap((link) => [{ ...link, depth }, ...treeOf(links, link.id, depth + 1)]);
}

export function Exchanges({ app, id, links, complete }: ExchangeChain & { app: string; id: string }): ReactNode {
  const columns = tokenColumns(app, ["subject", "kind"]).map(
    (column): Column<Row> => ({
      ...column,
      sortBy: undefined,
      cell(row) {
        if (column.id === "status" && !row.token) return <span className="text-muted">purged</span>;
        if (column.id !== "id") return row.token && column.cell(row.token);
        return (
          <span
            className="flex items-center gap-1"
            style={{ paddingLeft: 12 * Math.min(MAX_INDENT, Math.max(0, row.depth - 1)) }}
          >
            {row.depth > 0 && <CornerDownRight aria-label="exchanged for" className="size-3.5 shrink-0 text-muted" />}
            {row.token && row.id !== id ? (
              column.cell(row.token)
            ) : (
              <span className="font-mono font-semibold text-xs">{row.id.slice(0, 8)}</span>
            )}
          </span>
        );
      },
    }),
  );

  return (
    <Panel title="Token exchange">
      <Table label="Token exchange" rows={treeOf(links)} columns={columns} keyOf={(row) => row.id} />
      <Footnote>
        Each token was obtained in exchange for the one that it is listed under, and is revoked with it.
        {!complete && " The chain is longer than what is shown."}
      </Footnote>
    </Panel>
  );
}
