"use client";

import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { appHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Code, Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { shellWord } from "@/lib/base/values/shell";
import type { Source } from "@/lib/engine/fleet/combine";
import { NOTIFICATION_PROPERTY, STARTER_DEPENDENCY } from "@/lib/protocols/connector/setup";

// What to add to an application, shown wherever its absence leaves something empty.

export function AttachSetup({ app }: { app?: string }): ReactNode {
  return (
    <>
      <p>Beandeck's agent finds the caches and pools of a running JVM. Run this on its machine, as its user:</p>
      <Snippet label="the command">{`beandeck attach <pid> --app ${app === undefined ? "<name>" : shellWord(app)}`}</Snippet>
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

/** Advises the agent only where it is missing. Where it is there, the inventory has the reason. */
export function ConnectorSetup(): ReactNode {
  const app = useSegment("app");
  const inventory = useApi("GET /apps/{app}/inventory", { app }).data;
  if (!inventory) return null;
  return inventory.incomplete.length > 0 ? (
    <AttachSetup app={app} />
  ) : (
    <p>
      The app's{" "}
      <Link href={appHref(app)} className="link">
        list of libraries
      </Link>{" "}
      says what was found in it, and why anything is not managed.
    </p>
  );
}

export const NEEDS_CONNECTOR = "This needs the Beandeck connector.";

/** Says once, for a page that reads EclipseLink's own MBeans, what it cannot show and how to get it. */
export function StockNotice({ missing }: { missing: string }): ReactNode {
  return (
    <Notice tone="neutral">
      <details>
        <summary className="list-none">
          <span className="font-medium">Read from EclipseLink's own MBeans.</span> {missing} need the connector.{" "}
          <span className="link">How to add it</span>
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
      <p>
        With the agent or the connector, change notification for PostgreSQL, MySQL and MariaDB can be turned on from
        this page. To have it from the application's start, set this on the persistence unit (for MySQL and MariaDB, to{" "}
        <Code>binlog</Code>):
      </p>
      <Snippet label="the property">{NOTIFICATION_PROPERTY}</Snippet>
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
    <EmptyState title={`No ${what} to show`}>
      {sources.length > 0 && sources.every(({ reading }) => reading === "stale")
        ? "No node is answering at present."
        : "They appear as soon as a node reports them."}
    </EmptyState>
  );
}
