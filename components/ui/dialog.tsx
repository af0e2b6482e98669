"use client";

import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { createContext, type ReactNode, use, useState } from "react";
import { Button } from "./button";

const Show = createContext<(dialog: ReactNode) => void>(() => {});

/** Dialogs hang off the shell, not off the row that opened them: in a live table that row can vanish at any poll. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const [dialog, show] = useState<ReactNode>(null);
  return (
    <Show value={show}>
      {children}
      {dialog}
    </Show>
  );
}

/** Shows a dialog in place of the one that is open. Null closes it. */
export function useShowDialog(): (dialog: ReactNode) => void {
  return use(Show);
}

interface DialogProps {
  title: string;
  description?: ReactNode;
  /** While true it cannot be dismissed, so that an outcome is never missed. */
  busy?: boolean;
  children: ReactNode;
}

export function Dialog({ title, description, busy, children }: DialogProps): ReactNode {
  const show = useShowDialog();
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={() => busy || show(null)}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 grid items-start justify-items-center overflow-y-auto bg-shade p-3 sm:pt-[8vh]">
          <Radix.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className="relative w-full min-w-0 max-w-2xl rounded-xl border border-edge bg-surface shadow-2xl outline-none"
          >
            <div className="px-5 pt-4 pr-12">
              <Radix.Title className="wrap-anywhere font-semibold text-base">{title}</Radix.Title>
              {description && (
                <Radix.Description className="wrap-anywhere mt-0.5 text-muted">{description}</Radix.Description>
              )}
            </div>
            {children}
            <div className="absolute top-3.5 right-3">
              <Radix.Close asChild>
                <Button look="quiet" small icon={X} aria-label="Close" />
              </Radix.Close>
            </div>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

export function DialogBody({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-col gap-4 px-5 py-4">{children}</div>;
}

export function DialogFooter({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-wrap items-center justify-end gap-2 border-t px-5 py-3">{children}</div>;
}

export function DismissButton({ children = "Cancel", primary }: { children?: string; primary?: boolean }): ReactNode {
  return (
    <Radix.Close asChild>
      <Button look={primary ? "primary" : "quiet"} autoFocus={primary}>
        {children}
      </Button>
    </Radix.Close>
  );
}
