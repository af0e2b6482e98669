import type { ReactNode } from "react";
import { EmptyState } from "@/components/ui/layout";
import { Code, Snippet } from "@/components/ui/snippet";
import { AGENT_FLAG, AGENT_PROPERTIES, LISTENER_PROPERTY, STARTER_DEPENDENCY } from "@/lib/core/connector/setup";
import type { Source } from "@/lib/core/fleet/survey";

// What to add to an application, shown wherever its absence leaves something empty.

export function AgentSetup(): ReactNode {
  return (
    <>
      <p>
        The JVM needs the Jolokia agent (<Code>org.jolokia:jolokia-agent-jvm</Code>, classifier <Code>javaagent</Code>):
      </p>
      <Snippet label="the agent's flag">{AGENT_FLAG}</Snippet>
      <p>
        with this in <Code>jolokia.properties</Code>. For a console on another machine, give a host that it can reach.
      </p>
      <Snippet label="the agent's properties">{AGENT_PROPERTIES}</Snippet>
    </>
  );
}

export function ConnectorSetup(): ReactNode {
  return (
    <>
      <p>
        For caches, pools and tokens, run <Code>beandeck connector</Code> once, and add this to the application. It
        needs no code.
      </p>
      <Snippet label="the dependency">{STARTER_DEPENDENCY}</Snippet>
    </>
  );
}

export function ListenerSetup(): ReactNode {
  return (
    <>
      <p>For change notification on PostgreSQL, set this property on a persistence unit that has the connector:</p>
      <Snippet label="the property">{LISTENER_PROPERTY}</Snippet>
    </>
  );
}

/** Why a list is empty: the application lacks something, or its nodes have not answered. */
export function NothingReported({
  what,
  sources,
  setup = <ConnectorSetup />,
}: {
  what: string;
  sources: Source[];
  setup?: ReactNode;
}): ReactNode {
  return sources.some(({ reading }) => reading === "unsupported") ? (
    <EmptyState title={`This app reports no ${what}`}>{setup}</EmptyState>
  ) : (
    <EmptyState title={`No ${what} to show`}>They appear as soon as a node reports them.</EmptyState>
  );
}
