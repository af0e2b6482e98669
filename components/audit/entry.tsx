"use client";

import { clsx } from "clsx";
import { ChevronRight, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { overallOutcome } from "@/components/actions/node-results";
import { GuardedButton } from "@/components/api/permission";
import { formatMoment } from "@/components/ui/format";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import type { AuditEntry } from "@/lib/engine/audit/read";
import { Comparison } from "./comparison";

export function Entry(entry: AuditEntry): ReactNode {
  const { id, at, actor, app, kind, title, reason, results, revertible, reverted, role = "operator" } = entry;
  const { tone, label } = overallOutcome(results);
  return (
    <li className="relative">
      <details className="group">
        <summary
          className={clsx(
            "-outline-offset-2! flex list-none items-start gap-3 py-2.5 pl-4 hover:bg-raised/50",
            revertible ? "pr-14 sm:pr-28" : "pr-4",
          )}
        >
          <ChevronRight
            aria-hidden
            className="mt-0.5 size-4 shrink-0 text-muted transition-transform group-open:rotate-90"
          />
          <span className="wrap-anywhere min-w-0 flex-1">
            <span className="flex flex-wrap items-center gap-x-2 font-medium">
              {title} {app && <Badge>{app}</Badge>} <Badge tone={tone}>{label}</Badge>
              {reverted && <Badge>Reverted</Badge>}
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
        </summary>
        <div className="flex flex-col gap-2 px-4 pb-3 text-muted sm:pl-11">
          <Comparison {...entry} />
          <Code>
            {kind} {id}
          </Code>
        </div>
      </details>
      {/* Beside the summary and not in it, as one control cannot hold another. */}
      {revertible && app && (
        <span className="absolute top-3 right-4">
          <GuardedButton
            needs={role}
            app={app}
            small
            icon={Undo2}
            aria-label={`Revert ${title}`}
            opens={
              <ActionDialog
                app={app}
                title={`Revert: ${title}`}
                verb="Revert"
                request={{ kind: "action.revert", id }}
              />
            }
          >
            <span className="hidden sm:inline">Revert</span>
          </GuardedButton>
        </span>
      )}
    </li>
  );
}
