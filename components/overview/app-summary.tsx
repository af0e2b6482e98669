"use client";

import type { ReactNode } from "react";
import { TimedReverts } from "@/components/actions/timed-reverts";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { TimePicker } from "@/components/history/time-picker";
import { InventoryPanel } from "@/components/inventory/inventory";
import { JvmCharts } from "@/components/runtime/jvm-charts";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState, Page, Toolbar } from "@/components/ui/layout";
import { AppCard } from "./app-card";
import { Attention } from "./attention";
import { RenameAppButton } from "./rename-app";

export function AppSummary(): ReactNode {
  const name = useSegment("app");
  const apps = useApi("GET /apps", {});
  const hasNodes = apps.data?.items.some((app) => app.name === name && app.nodes.length > 0);
  return (
    <Page title={name} controls={hasNodes && <RenameAppButton app={name} />}>
      <Loaded query={apps}>
        {({ items }) => {
          const app = items.find((candidate) => candidate.name === name);
          if (!app)
            return <EmptyState title="There is no such app">An app appears when its first node is added.</EmptyState>;
          return (
            <>
              {hasNodes && <TimedReverts app={name} />}
              <Attention apps={[app]} />
              <AppCard app={app} />
              {hasNodes && <InventoryPanel app={name} />}
              <Toolbar>
                <TimePicker />
              </Toolbar>
              <JvmCharts app={name} />
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
