"use client";

import { Lock, Play } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { EmptyState, Panel } from "@/components/ui/layout";
import { canBuild, shortType } from "@/lib/features/mbeans/java-type";
import { describeOff } from "@/lib/features/mbeans/off";
import type { MBeanView, OperationView } from "@/lib/features/mbeans/view";
import { InvokeDialog, shortSignature } from "./dialogs";
import { OffNote } from "./off";

function obstacle({ off, parameters }: OperationView): string | undefined {
  const alien = parameters.find(({ type }) => !canBuild(type));
  return alien ? `The console cannot build a value of type ${shortType(alien.type)}.` : off && describeOff("This", off);
}

export function Operations({ app, bean: { mbean, operations } }: { app: string; bean: MBeanView }): ReactNode {
  return (
    <Panel>
      <OffNote
        what="An operation is off unless it is known to be harmless."
        members={operations.map(({ off }) => off)}
      />
      {operations.length === 0 && <EmptyState title="This MBean has no operations" />}
      <ul aria-label="Operations" className="divide-y">
        {operations.map((operation) => (
          <li key={operation.signature} className="flex items-start justify-between gap-4 px-4 py-2">
            <div className="wrap-anywhere min-w-0 py-1">
              <span className="font-medium">{operation.name}</span>
              <span className="text-muted">
                ({operation.parameters.map(({ type }) => shortType(type)).join(", ")}) → {shortType(operation.returns)}
              </span>
              {operation.description && <p className="text-muted text-xs">{operation.description}</p>}
            </div>
            <GuardedButton
              needs="admin"
              app={app}
              small
              look="quiet"
              icon={operation.off ? Lock : Play}
              aria-label={`Invoke ${shortSignature(operation)}`}
              disabledBecause={obstacle(operation)}
              opens={<InvokeDialog app={app} mbean={mbean} operation={operation} />}
            >
              {operation.off ? "Off" : "Invoke"}
            </GuardedButton>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
