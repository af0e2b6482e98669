import type { ReactNode } from "react";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { Snippet } from "@/components/ui/snippet";

export function SecretDialog({ title, label, secret }: { title: string; label: string; secret: string }): ReactNode {
  return (
    <Dialog title={title} description="Copy it now. The console keeps only a hash, and cannot show it again.">
      <DialogBody>
        <Snippet label={label}>{secret}</Snippet>
      </DialogBody>
      <DialogFooter>
        <DismissButton primary>Done</DismissButton>
      </DialogFooter>
    </Dialog>
  );
}
