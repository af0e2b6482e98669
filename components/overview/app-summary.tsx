"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { ConnectorSetup } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { AppCard } from "./app-card";
import { Attention } from "./attention";

export function AppSummary(): ReactNode {
  const name = useSegment("app");
  return (
    <Page title={name}>
      <Loaded query={useApi("GET /apps", {})}>
        {({ items }) => {
          const app = items.find((candidate) => candidate.name === name);
          if (!app)
            return <EmptyState title="There is no such app">An app appears when its first node is added.</EmptyState>;
          return (
            <>
              <Attention apps={[app]} />
              <AppCard app={app} />
              {app.subjects.length === 1 && (
                <Panel>
                  <EmptyState title="Only the JVM itself reports">
                    <ConnectorSetup />
                  </EmptyState>
                </Panel>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
