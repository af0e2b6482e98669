"use client";

import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Age } from "@/components/ui/reading";
import { Notice } from "@/components/ui/status";
import { listed } from "@/lib/core/values/words";
import { ActionDialog } from "./action-dialog";

/** The changes to an app that are going to be undone by themselves. */
export function TimedReverts({ app }: { app: string }): ReactNode {
  return useApi("GET /apps/{app}/timed-reverts", { app }).data?.items.map(({ id, title, nodes, dueAt }) => (
    <Notice key={id} tone="neutral">
      <span className="flex flex-wrap items-center gap-x-3">
        <span>
          <span className="font-medium">{title}.</span> It is reverted on {listed(nodes)} <Age at={dueAt} />.
        </span>
        <span className="-my-1">
          <GuardedButton
            needs="operator"
            app={app}
            small
            opens={
              <ActionDialog
                app={app}
                title={`Revert: ${title}`}
                verb="Revert"
                request={{ kind: "action.revert", id, nodes }}
              />
            }
          >
            Revert now
          </GuardedButton>
        </span>
      </span>
    </Notice>
  ));
}
