"use client";

import type { ReactNode } from "react";
import { useWrite } from "@/components/api/queries";
import { Dialog } from "@/components/ui/dialog";
import { TextField } from "@/components/ui/fields";
import { DialogForm } from "@/components/ui/form";

export function PasswordDialog(): ReactNode {
  const change = useWrite("POST /me/password");
  return (
    <Dialog title="Change your password" description="You are then signed out everywhere." busy={change.isPending}>
      <DialogForm
        submit="Change password"
        busy={change.isPending}
        problem={change.error?.problem}
        onSubmit={(form) => change.mutate({ body: { current: form.text("current"), password: form.text("password") } })}
      >
        <TextField name="current" label="Current password" type="password" autoComplete="current-password" required />
        <TextField
          name="password"
          label="New password"
          type="password"
          autoComplete="new-password"
          required
          hint="At least 12 characters."
        />
      </DialogForm>
    </Dialog>
  );
}
