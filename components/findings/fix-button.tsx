import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import type { ActionRequest } from "@/lib/api";
import type { Finding } from "@/lib/services/findings/finding";

export function FixButton({ app, action }: { app: string; action: NonNullable<Finding["action"]> }): ReactNode {
  const dialog = <ActionDialog app={app} title={action.label} verb="Apply" request={action.request as ActionRequest} />;
  return (
    <GuardedButton needs="operator" app={app} small opens={dialog}>
      {action.label}
    </GuardedButton>
  );
}
