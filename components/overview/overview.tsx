"use client";

import { type ReactNode, use } from "react";
import { Loaded } from "@/components/api/loaded";
import { CurrentUser } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { TryIt } from "@/components/demo/try-it";
import { AddNodeButton } from "@/components/nodes/node-dialog";
import { Columns, EmptyState, Page, Panel } from "@/components/ui/layout";
import { appsOf } from "@/lib/core/auth/permission";
import { AppCard } from "./app-card";
import { Attention } from "./attention";

export function Overview({ demo }: { demo: boolean }): ReactNode {
  const user = use(CurrentUser);
  return (
    <Page title="Overview">
      <Loaded query={useApi("GET /apps", {})}>
        {({ items: apps }) =>
          apps.length === 0 ? (
            <Panel>
              <EmptyState title="No JVM is watched yet">
                Start one with the Jolokia agent, then add it by the agent's address.
                <AddNodeButton />
              </EmptyState>
            </Panel>
          ) : (
            <>
              <Attention apps={apps} />
              <Columns of={2}>
                {apps
                  .toSorted((one, other) => other.findings.length - one.findings.length)
                  .map((app) => (
                    <AppCard key={app.name} app={app} />
                  ))}
              </Columns>
              {demo && appsOf(user) === undefined && apps.some(({ name }) => name === "shop") && <TryIt />}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
