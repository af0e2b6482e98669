"use client";

import { createContext, type ReactNode, use } from "react";
import { Button, type ButtonProps } from "@/components/ui/button";
import { useShowDialog } from "@/components/ui/dialog";
import { type Actor, READ_ONLY, type Role, whyDenied } from "@/lib/engine/contracts/permission";

export const CurrentUser = createContext<Actor & { readOnly?: boolean }>({ userId: "", email: "", grants: [] });

type Scope = Parameters<typeof whyDenied>[2];

/** Why the user may not make a change that needs this role. */
export function useDenial(needs: Role, app: Scope = null): string | undefined {
  const user = use(CurrentUser);
  return user.readOnly ? READ_ONLY : whyDenied(user, needs, app);
}

export interface GuardedButtonProps extends ButtonProps {
  needs: Role;
  app?: Scope | undefined;
  opens?: ReactNode;
}

/** A button that a role is needed for. The server decides; this only saves the user the attempt. */
export function GuardedButton({ needs, app, opens, disabledBecause, ...button }: GuardedButtonProps): ReactNode {
  const show = useShowDialog();
  return <Button onClick={() => show(opens)} {...button} disabledBecause={useDenial(needs, app) ?? disabledBecause} />;
}
