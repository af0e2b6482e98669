import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";

function UnitScripts({ app, unit }: { app: string; unit: string }): ReactNode {
  return (
    <Loaded query={useApi("GET /apps/{app}/notifications/sql", { app, query: { unit } }, { live: "after-writes" })}>
      {({ items: [scripts], sources }) =>
        scripts ? (
          <>
            <h3 className="font-medium">To set up {unit}</h3>
            <div className="max-h-72 overflow-y-auto rounded-md border-b">
              <Snippet label="Set-up SQL">{scripts.install}</Snippet>
            </div>
            <h3 className="font-medium">To remove it, once no node has the listener</h3>
            <Snippet label="Removal SQL">{scripts.remove}</Snippet>
          </>
        ) : (
          <Notice tone="warn">
            No node can write the SQL for {unit}. {sources[0]?.reason}
          </Notice>
        )
      }
    </Loaded>
  );
}

export function SqlDialog({ app, units }: { app: string; units: string[] }): ReactNode {
  return (
    <Dialog
      title="Set-up SQL"
      description="For a DBA to run as the tables' owner. It is safe to repeat, and a new partition needs it again."
    >
      <DialogBody>
        {units.map((unit) => (
          <UnitScripts key={unit} app={app} unit={unit} />
        ))}
      </DialogBody>
      <DialogFooter>
        <DismissButton primary>Done</DismissButton>
      </DialogFooter>
    </Dialog>
  );
}
