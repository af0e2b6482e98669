"use client";

import { createContext, type ReactNode, use } from "react";
import { Button, type ButtonProps } from "@/components/ui/button";
import { useShowDialog } from "@/components/ui/dialog";
import { type Actor, denial, type Role } from "@/lib/core/auth/permission";

export const CurrentUser = createContext<Actor>({ userId: "", email: "", role: "viewer" });

export function useDenial(needs: Role, app: string | null = null): string | undefined {
  return denial(use(CurrentUser), needs, app);
}

export interface GuardedButtonProps extends ButtonProps {
  needs: Role;
  app?: string;
  opens?: ReactNode;
}

/** A button that a role is needed for. The server decides; this only saves the user the attempt. */
export function GuardedButton({ needs, app, opens, disabledBecause, ...button }: GuardedButtonProps): ReactNode {
  const show = useShowDialog();
  return <Button onClick={() => show(opens)} {...button} disabledBecause={useDenial(needs, app) ?? disabledBecause} />;
}
