"use client";

import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { TimePicker } from "@/components/history/time-picker";
import { useSegment } from "@/components/shell/route-params";
import { Page } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { distinct } from "@/lib/base/values/collections";
import type { ListenerView } from "@/lib/features/notifications/view";
import { NotificationCharts } from "./charts";
import { Faults } from "./faults";
import { Feed } from "./feed";
import { Freshness } from "./freshness";
import { Listeners } from "./listeners";
import { SetupButtons } from "./setup-buttons";
import { SqlDialog } from "./sql-dialog";
import { Tables } from "./tables";

const ACTIONS = [
  { kind: "notification.probe", label: "Probe now", verb: "Probe" },
  { kind: "notification.reregister", label: "Re-register", verb: "Re-register" },
] as const;

function Controls({ app, listeners }: { app: string; listeners: ListenerView[] }): ReactNode {
  const units = distinct(listeners.map(({ unit }) => unit));
  // The methods that read the database's log install nothing.
  const withSql = distinct(
    listeners.filter(({ method }) => ["triggers", "oracle"].includes(method)).map(({ unit }) => unit),
  );
  return (
    <>
      {ACTIONS.map(({ kind, label, verb }) => (
        <GuardedButton
          key={kind}
          needs="operator"
          app={app}
          opens={<ActionDialog app={app} title={label} verb={verb} request={units.map((unit) => ({ kind, unit }))} />}
        >
          {label}
        </GuardedButton>
      ))}
      <SetupButtons app={app} />
      {withSql.length > 0 && (
        <GuardedButton needs="viewer" app={app} opens={<SqlDialog app={app} units={withSql} />}>
          Set-up SQL
        </GuardedButton>
      )}
      <TimePicker />
    </>
  );
}

export function Notifications(): ReactNode {
  const app = useSegment("app");
  const query = useApi("GET /apps/{app}/notifications", { app });
  return (
    <Page
      title="Notifications"
      description="Changes in the database, as they reach each node's cache."
      controls={
        query.data?.listeners.length ? (
          <Controls app={app} listeners={query.data.listeners} />
        ) : (
          <SetupButtons app={app} />
        )
      }
    >
      <Loaded query={query}>
        {({ items, listeners, sources }) => (
          <>
            <SourceNotices sources={sources} />
            <Faults tables={items} />
            <Tables tables={items} sources={sources} />
            {items.length > 0 && <Freshness app={app} />}
            {listeners.length > 0 && <Listeners listeners={listeners} />}
            {items.length > 0 && (
              <>
                <NotificationCharts app={app} tables={items} />
                <Feed
                  app={app}
                  tables={distinct(items.map(({ table }) => table))}
                  nodes={sources.map(({ node }) => node)}
                />
              </>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
