"use client";

import { Pencil, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { GuardedButton, type GuardedButtonProps } from "@/components/api/permission";
import { ReasonField } from "@/components/ui/form";

interface EditAndRemoveProps extends Pick<GuardedButtonProps, "needs" | "app"> {
  name: string;
  editor: ReactNode;
  removal: "DELETE /alert-rules/{name}" | "DELETE /alert-channels/{name}";
  consequence: string;
}

export function EditAndRemove({ name, editor, removal, consequence, ...guard }: EditAndRemoveProps): ReactNode {
  const remover = (
    <WriteDialog
      route={removal}
      title={`Remove ${name}`}
      description={consequence}
      submit="Remove"
      danger
      request={(form) => ({ name, body: { reason: form.optional("reason") } })}
    >
      <ReasonField />
    </WriteDialog>
  );
  return (
    <>
      <GuardedButton {...guard} small look="quiet" icon={Pencil} aria-label={`Edit ${name}`} opens={editor} />
      <GuardedButton {...guard} small look="quiet" icon={Trash2} aria-label={`Remove ${name}`} opens={remover} />
    </>
  );
}
