import type { ReactNode } from "react";
import { AddNodeButton } from "@/components/nodes/add-jvm-dialog";
import { EmptyState, Panel } from "@/components/ui/layout";

export default function NoNodes(): ReactNode {
  return (
    <Panel>
      <EmptyState title="No JVM is watched yet">
        Attach the agent to a running JVM. It needs no rebuild and no restart.
        <AddNodeButton />
      </EmptyState>
    </Panel>
  );
}
