import type { ReactNode } from "react";
import { AddNodeButton } from "@/components/nodes/node-dialog";
import { EmptyState, Panel } from "@/components/ui/layout";

export default function NoNodes(): ReactNode {
  return (
    <Panel>
      <EmptyState title="No JVM is watched yet">
        Start one with the Jolokia agent, then add it by the agent's address.
        <AddNodeButton />
      </EmptyState>
    </Panel>
  );
}
