import type { ReactNode } from "react";
import { EmptyState } from "@/components/ui/layout";
import { Code, Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import {
  AGENT_FLAG,
  AGENT_PROPERTIES,
  CONNECTOR_PROPERTY,
  HIBERNATE_CONNECTOR_PROPERTY,
  HIBERNATE_LISTENER_PROPERTY,
  LISTENER_PROPERTY,
  STARTER_DEPENDENCY,
} from "@/lib/core/connector/setup";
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
      <p>
        Limit what that password allows with <Code>policyLocation=file:</Code> and the absolute path of Beandeck's{" "}
        <Code>deploy/jolokia-access.xml</Code>.
      </p>
      <p>
        A JVM that is already running needs no restart: <Code>{"beandeck attach <pid> --app <name>"}</Code>
      </p>
    </>
  );
}

export function StarterSetup(): ReactNode {
  return (
    <>
      <p>
        Run <Code>beandeck connector</Code> once, and add this to the application. It needs no code.
      </p>
      <Snippet label="the dependency">{STARTER_DEPENDENCY}</Snippet>
    </>
  );
}

export function ConnectorSetup(): ReactNode {
  return (
    <>
      <StarterSetup />
      <p>
        Without Spring Boot, depend on <Code>beandeck-connector-eclipselink</Code> instead, and give each persistence
        unit this property:
      </p>
      <Snippet label="the unit's property">{CONNECTOR_PROPERTY}</Snippet>
      <p>
        For Hibernate 7, depend on <Code>beandeck-connector-hibernate</Code>, and set:
      </p>
      <Snippet label="the property for Hibernate">{HIBERNATE_CONNECTOR_PROPERTY}</Snippet>
    </>
  );
}

export const NEEDS_CONNECTOR = "This needs the Beandeck connector.";

/** Says once, for a page that reads EclipseLink's own MBeans, what it cannot show and how to get it. */
export function StockNotice({ missing }: { missing: string }): ReactNode {
  return (
    <ConnectorNotice>
      <span className="font-medium">Read from EclipseLink's own MBeans.</span> {missing} need the connector.
    </ConnectorNotice>
  );
}

/** A remark that unfolds into the steps for adding the connector. */
export function ConnectorNotice({ children }: { children: ReactNode }): ReactNode {
  return (
    <Notice tone="neutral">
      <details>
        <summary className="list-none">
          {children} <span className="link">How to add it</span>
        </summary>
        <div className="mt-2 flex max-w-2xl flex-col gap-2 pb-1 text-muted">
          <ConnectorSetup />
        </div>
      </details>
    </Notice>
  );
}

export function ListenerSetup(): ReactNode {
  return (
    <>
      <p>For change notification on PostgreSQL, set this property on a persistence unit that has the connector:</p>
      <Snippet label="the property">{LISTENER_PROPERTY}</Snippet>
      <p>Or, for Hibernate:</p>
      <Snippet label="the property for Hibernate">{HIBERNATE_LISTENER_PROPERTY}</Snippet>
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
  const lacking = sources.find(({ reading }) => reading === "unsupported");
  return lacking ? (
    <EmptyState title={`This app reports no ${what}`}>
      <p>{lacking.reason}</p>
      {setup}
    </EmptyState>
  ) : (
    <EmptyState title={`No ${what} to show`}>They appear as soon as a node reports them.</EmptyState>
  );
}
