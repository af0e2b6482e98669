import type { ReactNode } from "react";
import { EditButton, type Removal, RemoveButton } from "@/components/actions/row-buttons";
import { RowActions } from "@/components/ui/table";
import type { Origin } from "@/lib/services/nodes/origin";

interface RowControlsProps extends Removal {
  origin: Origin;
  editor: ReactNode;
}

/** Editing and removing a node or a discovery, as far as its origin allows. */
export function RowControls({ origin, editor, ...removal }: RowControlsProps): ReactNode {
  const declared = origin === "config" ? "It is declared in the configuration file. Change it there." : undefined;
  return (
    <RowActions>
      <EditButton
        name={removal.name}
        disabledBecause={origin === "discovered" ? "It follows DNS. Edit its discovery." : declared}
        opens={editor}
      />
      <RemoveButton {...removal} disabledBecause={declared} />
    </RowActions>
  );
}
