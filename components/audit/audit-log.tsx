"use client";

import { ChevronRight, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { NodeResults, overallOutcome } from "@/components/actions/node-results";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { FilterSelect, Pager, usePagedFilters } from "@/components/ui/filters";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import type { AuditEntry } from "@/lib/core/audit/read";

export function AuditLog(): ReactNode {
  const { values, bind, pager } = usePagedFilters("app");
  const apps = useApi("GET /apps", {}).data?.items.map(({ name }) => name) ?? [];
  return (
    <Page
      title="Audit log"
      description="Who changed what, when and why, and what each node made of it."
      controls={<FilterSelect label="App" all="All apps" options={apps} {...bind("app")} />}
    >
      <Panel>
        <Loaded query={useApi("GET /audit", { query: values })}>
          {({ items, nextCursor }) => (
            <>
              {items.length === 0 && (
                <EmptyState title="Nothing has been changed yet">
                  Tune a cache or revoke a token, and it is recorded here.
                </EmptyState>
              )}
              <ul aria-label="Audit entries" className="divide-y">
                {items.map((entry) => (
                  <Entry key={entry.id} {...entry} />
                ))}
              </ul>
              <Pager {...pager} nextCursor={nextCursor} />
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

function Entry({ id, at, actor, app, kind, title, reason, results, revertible }: AuditEntry): ReactNode {
  const { tone, label } = overallOutcome(results);
  return (
    <li>
      <details className="group">
        <summary className="-outline-offset-2! flex list-none items-start gap-3 px-4 py-2.5 hover:bg-raised/50">
          <ChevronRight
            aria-hidden
            className="mt-0.5 size-4 shrink-0 text-muted transition-transform group-open:rotate-90"
          />
          <span className="wrap-anywhere min-w-0 flex-1">
            <span className="flex flex-wrap items-center gap-x-2 font-medium">
              {title} {app && <Badge>{app}</Badge>}
            </span>
            <span className="block text-muted">
              <time dateTime={at}>{formatMoment(at)}</time> · {actor}
              {reason && (
                <>
                  {" · "}
                  <q className="text-ink">{reason}</q>
                </>
              )}
            </span>
          </span>
          <Badge tone={tone}>{label}</Badge>
        </summary>
        <div className="flex flex-col gap-2 px-4 pb-3 sm:pl-11">
          <NodeResults results={results} />
          <div className="flex flex-wrap items-center justify-between gap-2 text-muted">
            <Code>
              {kind} {id}
            </Code>
            {revertible && app && (
              <GuardedButton
                needs="operator"
                app={app}
                small
                icon={Undo2}
                opens={
                  <ActionDialog
                    app={app}
                    title={`Revert: ${title}`}
                    verb="Revert"
                    request={{ kind: "action.revert", id }}
                  />
                }
              >
                Revert
              </GuardedButton>
            )}
          </div>
        </div>
      </details>
    </li>
  );
}
