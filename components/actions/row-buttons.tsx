"use client";

import { Pencil, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton, type GuardedButtonProps } from "@/components/api/permission";
import { ReasonField } from "@/components/ui/fields";
import { WriteDialog } from "./write-dialog";

interface RowButtonProps extends Partial<Pick<GuardedButtonProps, "needs" | "app" | "disabledBecause">> {
  name: string;
}

export function EditButton({ name, needs = "admin", ...button }: RowButtonProps & { opens: ReactNode }): ReactNode {
  return <GuardedButton {...button} needs={needs} small look="quiet" icon={Pencil} aria-label={`Edit ${name}`} />;
}

export interface Removal {
  route:
    | `DELETE /${"nodes" | "discoveries" | "users" | "api-tokens"}/{id}`
    | `DELETE /${"alert-rules" | "alert-channels"}/{name}`;
  /** The name, unless the route has an id. */
  id?: string;
  name: string;
  /** What goes with it. */
  consequence: string;
  /** For what is soon made again, and so is removed without typing its name. */
  slight?: boolean;
}

export function RemoveButton({
  needs = "admin",
  app,
  disabledBecause,
  ...removal
}: RowButtonProps & Removal): ReactNode {
  return (
    <GuardedButton
      needs={needs}
      app={app}
      small
      look="quiet"
      icon={Trash2}
      aria-label={`Remove ${removal.name}`}
      disabledBecause={disabledBecause}
      opens={<RemoveDialog {...removal} />}
    />
  );
}

function RemoveDialog({ route, name, id = name, consequence, slight }: Removal): ReactNode {
  return (
    <WriteDialog
      route={route}
      title={`Remove ${name}`}
      description={consequence}
      submit="Remove"
      danger
      confirmWith={slight ? undefined : name.trim()}
      request={(form) => ({ id, name, body: { reason: form.optional("reason") } })}
    >
      <ReasonField />
    </WriteDialog>
  );
}
