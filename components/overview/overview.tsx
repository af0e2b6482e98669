"use client";

import { lazy, type ReactNode, Suspense, use } from "react";
import { Loaded } from "@/components/api/loaded";
import { CurrentUser } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Columns, Page } from "@/components/ui/layout";
import { appsOf } from "@/lib/engine/contracts/permission";
import type { App } from "@/lib/services/nodes/app-endpoints";
import { AppCard } from "./app-card";
import { Attention } from "./attention";
import { isLargeFleet, severityRank } from "./health";
import { Verdict } from "./verdict";

// Most consoles show none of these, and two of them bring forms and dialogs along.
const NoNodes = lazy(() => import("./no-nodes"));
const AppTable = lazy(() => import("./app-table"));
const TryIt = lazy(() => import("@/components/demo/try-it"));

export function Overview({ demo }: { demo: boolean }): ReactNode {
  const user = use(CurrentUser);
  return (
    <Page title="Overview">
      <Loaded query={useApi("GET /apps", {})}>
        {({ items: apps }) => (
          <>
            {apps.length > 0 && <Verdict apps={apps} />}
            {apps.length > 0 && <Attention apps={apps} />}
            <Suspense>
              <Apps apps={apps} />
            </Suspense>
            <Suspense>
              {demo && appsOf(user) === undefined && apps.some(({ name }) => name === "shop") && <TryIt />}
            </Suspense>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Apps({ apps }: { apps: App[] }): ReactNode {
  if (apps.length === 0) return <NoNodes />;
  if (isLargeFleet(apps)) return <AppTable apps={apps} />;
  return (
    <Columns of={2}>
      {apps
        .toSorted((one, other) => severityRank(other) - severityRank(one))
        .map((app) => (
          <AppCard key={app.name} app={app} />
        ))}
    </Columns>
  );
}
