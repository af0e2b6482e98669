"use client";

import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useWrite } from "@/components/api/queries";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { DialogForm, ReasonField } from "@/components/ui/form";

interface RemoveDialogProps {
  route: "DELETE /nodes/{id}" | "DELETE /users/{id}" | "DELETE /api-tokens/{id}";
  id: string;
  name: string;
  /** What goes with it. */
  consequence: string;
}

function RemoveDialog({ route, id, name, consequence }: RemoveDialogProps): ReactNode {
  const show = useShowDialog();
  const remove = useWrite(route);
  return (
    <Dialog title={`Remove ${name}`} description={consequence} busy={remove.isPending}>
      <DialogForm
        submit="Remove"
        danger
        confirmWith={name.trim()}
        busy={remove.isPending}
        problem={remove.error?.problem}
        onSubmit={(form) =>
          remove.mutate({ id, body: { reason: form.optional("reason") } }, { onSuccess: () => show(null) })
        }
      >
        <ReasonField />
      </DialogForm>
    </Dialog>
  );
}

export function RemoveButton(props: RemoveDialogProps): ReactNode {
  return (
    <GuardedButton
      needs="admin"
      small
      look="quiet"
      icon={Trash2}
      aria-label={`Remove ${props.name}`}
      opens={<RemoveDialog {...props} />}
    />
  );
}
