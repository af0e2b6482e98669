"use client";

import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { subjectHref } from "@/components/shell/links";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Notice } from "@/components/ui/status";
import type { ActionRequest, ApiResponse } from "@/lib/api";
import { listed } from "@/lib/base/values/words";
import { ActionDialog } from "./action-dialog";

export type Timer = ApiResponse<"GET /apps/{app}/timed-reverts">["items"][number];

export function useTimers(app: string): Timer[] {
  return useApi("GET /apps/{app}/timed-reverts", { app }).data?.items ?? [];
}

/** The changes to an app that are going to be undone by themselves. */
export function TimedReverts({ app }: { app: string }): ReactNode {
  return useTimers(app).map((timer) => (
    <TimerNotice key={timer.id} app={app} timer={timer}>
      {timer.setting && (
        <Link href={subjectHref(app, JSON.parse(timer.setting.subject))} className="text-accent underline">
          Compare
        </Link>
      )}
    </TimerNotice>
  ));
}

export function TimerNotice({ app, timer, children }: { app: string; timer: Timer; children?: ReactNode }): ReactNode {
  const { id, kind, input, title, nodes, dueAt, setting, replaced, role = "operator" } = timer;
  const button = (label: string, verb: string, request: ActionRequest): ReactNode => (
    <GuardedButton
      needs={role}
      app={app}
      small
      opens={<ActionDialog app={app} title={`${verb}: ${title}`} verb={verb} request={request} />}
    >
      {label}
    </GuardedButton>
  );
  return (
    <Notice tone="neutral">
      <span className="flex flex-wrap items-center gap-x-3 gap-y-2">
        <span>
          <span className="font-medium">{title}.</span> It is reverted on {listed(nodes)} <Age at={dueAt} />.{" "}
          {replaced.length > 0 && `A later change has replaced its ${listed(replaced)}. `}
          {children}
        </span>
        <span className="-my-1 flex gap-2">
          {setting && button("Roll out", "Roll out", { kind, ...input, keep: true } as ActionRequest)}
          {button("Revert now", "Revert", { kind: "action.revert", id, nodes })}
        </span>
      </span>
    </Notice>
  );
}
