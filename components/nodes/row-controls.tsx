import { Pencil } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { RemoveButton } from "@/components/actions/remove-button";
import { GuardedButton } from "@/components/api/permission";
import { RowActions } from "@/components/ui/table";
import type { Origin } from "@/lib/core/fleet/origin";

interface RowControlsProps extends Omit<ComponentProps<typeof RemoveButton>, "disabledBecause"> {
  origin: Origin;
  editor: ReactNode;
}

/** Editing and removing a node or a discovery, as far as its origin allows. */
export function RowControls({ origin, editor, ...removal }: RowControlsProps): ReactNode {
  const declared = origin === "config" ? "It is declared in the configuration file. Change it there." : undefined;
  return (
    <RowActions>
      <GuardedButton
        needs="admin"
        small
        look="quiet"
        icon={Pencil}
        aria-label={`Edit ${removal.name}`}
        disabledBecause={origin === "discovered" ? "It follows DNS. Edit its discovery." : declared}
        opens={editor}
      />
      <RemoveButton {...removal} disabledBecause={declared} />
    </RowActions>
  );
}
