"use client";

import type { ComponentProps, ReactNode } from "react";
import { useWrite } from "@/components/api/queries";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { DialogForm, type FormValues } from "@/components/ui/form";
import type { ApiRequest, ApiRoute } from "@/lib/api";

interface WriteDialogProps<R extends ApiRoute>
  extends Pick<ComponentProps<typeof DialogForm>, "submit" | "danger" | "confirmWith" | "children"> {
  route: R;
  title: string;
  description?: string;
  request(form: FormValues): ApiRequest<R>;
}

/** A form that changes something in the console itself, and closes when that is done. */
export function WriteDialog<R extends ApiRoute>({
  route,
  title,
  description,
  request,
  ...form
}: WriteDialogProps<R>): ReactNode {
  const show = useShowDialog();
  const write = useWrite(route);
  return (
    <Dialog title={title} description={description} busy={write.isPending}>
      <DialogForm
        {...form}
        busy={write.isPending}
        problem={write.error?.problem}
        onSubmit={(values) => write.mutate(request(values), { onSuccess: () => show(null) })}
      />
    </Dialog>
  );
}
