"use client";

import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { Notice } from "@/components/ui/status";

/** Leaves for the sign-in form, or answers why the session has not ended. */
export async function signOut(): Promise<string | undefined> {
  const response = await fetch("/api/auth/sign-out", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: "{}",
  }).catch(() => undefined);
  if (!response) return "The console did not answer.";
  if (response.ok) {
    location.assign("/");
    return undefined;
  }
  const problem: { detail?: string } | undefined = await response.json().catch(() => undefined);
  return problem?.detail ?? `The console answered with the status ${response.status}.`;
}

export function SignOutFailure({ cause }: { cause: string }): ReactNode {
  const [state, setState] = useState({ busy: false, cause });

  async function retry(): Promise<void> {
    setState({ ...state, busy: true });
    const failure = await signOut();
    if (failure) setState({ busy: false, cause: failure });
  }

  return (
    <Dialog title="You are still signed in" busy={state.busy}>
      <DialogBody>
        <Notice tone="bad">Signing out failed. {state.cause}</Notice>
      </DialogBody>
      <DialogFooter>
        <DismissButton />
        <Button look="primary" busy={state.busy} onClick={retry}>
          Try again
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
