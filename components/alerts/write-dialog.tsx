"use client";

import type { ReactNode } from "react";
import { useWrite } from "@/components/api/queries";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { DialogForm, type FormValues } from "@/components/ui/form";
import type { ApiRequest, ApiRoute } from "@/lib/api";

interface WriteDialogProps<R extends ApiRoute> {
  route: R;
  title: string;
  description?: string | undefined;
  submit: string;
  danger?: boolean;
  request(form: FormValues): ApiRequest<NoInfer<R>>;
  children: ReactNode;
}

/** A form that makes one call, and closes when that succeeds. */
export function WriteDialog<R extends ApiRoute>({
  route,
  title,
  description,
  request,
  ...form
}: WriteDialogProps<R>): ReactNode {
  const show = useShowDialog();
  const write = useWrite(route);
  // The library cannot tell, for a route that is still generic, that there is a request to pass.
  const mutate = write.mutate as (request: ApiRequest<NoInfer<R>>, then: { onSuccess(): void }) => void;
  return (
    <Dialog title={title} description={description} busy={write.isPending}>
      <DialogForm
        {...form}
        busy={write.isPending}
        problem={write.error?.problem}
        onSubmit={(values) => mutate(request(values), { onSuccess: () => show(null) })}
      />
    </Dialog>
  );
}
