"use client";

import { type ReactNode, use } from "react";
import { CurrentUser } from "@/components/api/permission";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { whyDenied } from "@/lib/engine/contracts/permission";
import { ApiTokens } from "./api-tokens";
import { Users } from "./users";

export function Access(): ReactNode {
  const denied = whyDenied(use(CurrentUser), "admin", null);
  return (
    <Page title="Access" description="Who can use the console, and for what.">
      {denied ? (
        <Panel>
          <EmptyState title="Only admins manage access">{denied}</EmptyState>
        </Panel>
      ) : (
        <>
          <Users />
          <ApiTokens />
        </>
      )}
    </Page>
  );
}
