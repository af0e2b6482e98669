"use client";

import type { ReactNode } from "react";
import { useDenial } from "@/components/api/permission";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { ApiTokens } from "./api-tokens";
import { Users } from "./users";

export function Access(): ReactNode {
  const denied = useDenial("admin");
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
