"use client";

import { Pencil } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useWrite } from "@/components/api/queries";
import { appHref } from "@/components/shell/links";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { ReasonField, TextField } from "@/components/ui/fields";
import { DialogForm } from "@/components/ui/form";

export function RenameAppButton({ app }: { app: string }): ReactNode {
  return (
    <GuardedButton needs="admin" icon={Pencil} opens={<RenameDialog app={app} />}>
      Rename
    </GuardedButton>
  );
}

function RenameDialog({ app }: { app: string }): ReactNode {
  const router = useRouter();
  const show = useShowDialog();
  const rename = useWrite("POST /app-renames");
  function open({ name }: { name: string }): void {
    show(null);
    router.replace(appHref(name));
  }
  return (
    <Dialog
      title={`Rename ${app}`}
      description="Its nodes, history, settings, pins, alerts, audit log and access rights follow it."
      busy={rename.isPending}
    >
      <DialogForm
        submit="Rename"
        busy={rename.isPending}
        problem={rename.error?.problem}
        onSubmit={(form) =>
          rename.mutate(
            { body: { from: app, to: form.text("to"), reason: form.optional("reason") } },
            { onSuccess: open },
          )
        }
      >
        <TextField name="to" label="New name" defaultValue={app} required autoFocus />
        <p className="text-muted">
          Change the name yourself in scripts, in Prometheus queries and in the roles of single sign-on groups.
        </p>
        <ReasonField />
      </DialogForm>
    </Dialog>
  );
}
