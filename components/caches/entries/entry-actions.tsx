import { clsx } from "clsx";
import { Eraser, Eye, RefreshCw } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { Code } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { type Column, RowActions, Table } from "@/components/ui/table";
import { MASK } from "@/lib/base/values/secrets";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { ColumnValue, EntryValues } from "@/lib/features/caches/actions/reveal";
import { can } from "@/lib/features/caches/model/capabilities";
import type { CacheProps } from "../dialogs";

/** Values are shown from one node; a refresh or an invalidation is offered for all. */
export function EntryActions({ app, cache, id, node }: CacheProps & { id: string; node: string }): ReactNode {
  const { entity, unit } = cache;
  const entry = { entity, unit, id };
  const actions = [
    {
      capability: "values",
      verb: "View",
      needs: "admin",
      icon: Eye,
      request: { kind: "cache.reveal", ...entry, nodes: [node] as string[] },
    },
    {
      capability: "refresh",
      verb: "Refresh",
      needs: "operator",
      icon: RefreshCw,
      request: { kind: "cache.refresh", ...entry },
    },
    {
      capability: "evict",
      verb: "Invalidate",
      needs: "operator",
      icon: Eraser,
      request: { kind: "cache.invalidate", ...entry },
    },
  ] as const;
  return (
    <RowActions>
      {actions
        .filter(({ capability }) => can(cache, capability))
        .map(({ verb, request, needs, icon }) => (
          <GuardedButton
            key={verb}
            needs={needs}
            icon={icon}
            disabledBecause={id.includes(MASK) ? "The key is masked, because it looks like a secret." : undefined}
            app={app}
            small
            look="quiet"
            aria-label={`${verb} ${entity} ${id}`}
            opens={
              <ActionDialog
                app={app}
                title={`${verb} ${entity} ${id}`}
                verb={verb}
                request={request}
                detail={(result) => <Values result={result} hasRow={can(cache, "verify")} />}
              />
            }
          >
            <span className="hidden xl:inline">{verb}</span>
          </GuardedButton>
        ))}
    </RowActions>
  );
}

function valueColumn(id: "cached" | "stored", header: string): Column<ColumnValue> {
  return {
    id,
    header,
    cell: (row) => (
      <span className={clsx(row.differs && "font-medium text-warn", row[id] === null && "text-muted italic")}>
        <Code>{row[id] ?? "null"}</Code>
      </span>
    ),
  };
}

function Values({ result, hasRow }: { result: NodeResult; hasRow: boolean }): ReactNode {
  const { columns, deleted, truncated } = result as Partial<EntryValues>;
  if (!columns) return null;
  return (
    <div className="-mx-3 -mb-2 flex flex-col">
      {deleted && <Notice tone="warn">Its row has been deleted from the database.</Notice>}
      {truncated && <Notice tone="neutral">The value has more fields than these.</Notice>}
      <Table
        label="Column values"
        rows={columns}
        keyOf={({ column }) => column}
        columns={[
          { id: "column", header: hasRow ? "Column" : "Field", cell: ({ column }) => <Code>{column}</Code> },
          valueColumn("cached", "In the cache"),
          ...(deleted || !hasRow ? [] : [valueColumn("stored", "In the database")]),
        ]}
      />
    </div>
  );
}
