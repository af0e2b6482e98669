import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { SetupDialog } from "@/components/notifications/setup-dialog";
import type { ActionRequest } from "@/lib/api";
import type { Finding } from "@/lib/services/findings/finding";

export function FixButton({ app, action }: { app: string; action: NonNullable<Finding["action"]> }): ReactNode {
  const request = action.request as ActionRequest;
  const dialog =
    request.kind === "notification.configure" && request.unit ? (
      <SetupDialog app={app} unit={request.unit} suggested={String(request.method)} />
    ) : (
      <ActionDialog app={app} title={action.label} verb="Apply" request={request} />
    );
  return (
    <GuardedButton needs="operator" app={app} small opens={dialog}>
      {action.label}
    </GuardedButton>
  );
}
