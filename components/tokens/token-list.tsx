"use client";

import { Ban, ClipboardPaste } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { Page } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Tabs } from "@/components/ui/tabs";
import { Activity } from "./activity";
import { FindDialog, RevokeManyDialog } from "./dialogs";
import { ResourceServers } from "./resource-servers";
import { TokenSearch } from "./token-search";

export function TokenList(): ReactNode {
  const app = useSegment("app");
  const [subject] = useQueryState("subject", { defaultValue: "" });
  const [client] = useQueryState("client", { defaultValue: "" });
  const activity = useApi("GET /apps/{app}/token-activity", { app }).data;
  return (
    <Page
      title="Tokens"
      description="What the authorization server has issued. The console never reads the token values."
      controls={
        <>
          <GuardedButton needs="viewer" app={app} icon={ClipboardPaste} opens={<FindDialog app={app} />}>
            Find a token
          </GuardedButton>
          <GuardedButton
            needs="admin"
            app={app}
            icon={Ban}
            opens={<RevokeManyDialog app={app} subject={subject} client={client} />}
          >
            Revoke many
          </GuardedButton>
        </>
      }
    >
      <SourceNotices sources={activity?.sources ?? []} />
      <Tabs
        label="Views of the tokens"
        tabs={[
          { id: "search", label: "Search", content: <TokenSearch app={app} activity={activity} /> },
          { id: "activity", label: TABS.tokens.activity, content: activity && <Activity app={app} {...activity} /> },
          { id: "servers", label: TABS.tokens.servers, content: activity && <ResourceServers {...activity} /> },
        ]}
      />
    </Page>
  );
}
