import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { FieldRow, TextField } from "@/components/ui/fields";
import { poolTitle } from "@/lib/features/pools/pool";
import type { PoolView } from "@/lib/features/pools/view";
import { sizesToSend } from "./sizes";

export function ResizeDialog({ app, pool: { name, unit, min, max } }: { app: string; pool: PoolView }): ReactNode {
  return (
    <ActionDialog
      app={app}
      title={`Resize the pool ${poolTitle({ name, unit })}`}
      verb="Resize"
      request={(form) => ({
        kind: "pool.resize",
        pool: name,
        unit,
        ...sizesToSend(min, form.optional("min"), form.optional("max")),
      })}
    >
      <FieldRow>
        <TextField
          name="min"
          label="Minimum"
          inputMode="numeric"
          defaultValue={min}
          hint="Kept open on each node. It follows a lower maximum."
        />
        <TextField
          name="max"
          label="Maximum"
          inputMode="numeric"
          defaultValue={max}
          hint="The database must allow this many per node."
        />
      </FieldRow>
    </ActionDialog>
  );
}
