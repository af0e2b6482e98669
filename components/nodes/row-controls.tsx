import type { ReactNode } from "react";
import { EditButton, type Removal, RemoveButton } from "@/components/actions/row-buttons";
import { RowActions } from "@/components/ui/table";
import type { Origin } from "@/lib/services/nodes/origin";

interface RowControlsProps extends Removal {
  origin: Origin;
  editor: ReactNode;
  /** Why it cannot be edited, whatever its origin. */
  fixedBecause?: string | undefined;
}

/** Editing and removing a node or a discovery, as far as its origin allows. */
export function RowControls({ origin, editor, fixedBecause, ...removal }: RowControlsProps): ReactNode {
  const declared = origin === "config" ? "It is declared in the configuration file. Change it there." : undefined;
  return (
    <RowActions>
      <EditButton
        name={removal.name}
        disabledBecause={origin === "discovered" ? "It follows DNS. Edit its discovery." : (declared ?? fixedBecause)}
        opens={editor}
      />
      <RemoveButton {...removal} disabledBecause={declared} />
    </RowActions>
  );
}
