"use client";

import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { ReasonField } from "@/components/ui/form";
import { WriteDialog } from "./write-dialog";

interface RemoveDialogProps {
  route: "DELETE /nodes/{id}" | "DELETE /discoveries/{id}" | "DELETE /users/{id}" | "DELETE /api-tokens/{id}";
  id: string;
  name: string;
  /** What goes with it. */
  consequence: string;
}

function RemoveDialog({ route, id, name, consequence }: RemoveDialogProps): ReactNode {
  return (
    <WriteDialog
      route={route}
      title={`Remove ${name}`}
      description={consequence}
      submit="Remove"
      danger
      confirmWith={name.trim()}
      request={(form) => ({ id, body: { reason: form.optional("reason") } })}
    >
      <ReasonField />
    </WriteDialog>
  );
}

export function RemoveButton({
  disabledBecause,
  ...props
}: RemoveDialogProps & { disabledBecause?: string }): ReactNode {
  return (
    <GuardedButton
      needs="admin"
      small
      look="quiet"
      icon={Trash2}
      aria-label={`Remove ${props.name}`}
      disabledBecause={disabledBecause}
      opens={<RemoveDialog {...props} />}
    />
  );
}
