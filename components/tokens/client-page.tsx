"use client";

import { Ban } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { TimePicker } from "@/components/history/time-picker";
import { useSegment } from "@/components/shell/route-params";
import { Fact, Facts } from "@/components/ui/facts";
import { usePagedFilters } from "@/components/ui/filters";
import { Columns, Page, Panel, Toolbar } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { formatDuration } from "@/lib/base/values/duration";
import type { Client } from "@/lib/features/tokens/accounts";
import { shortGrant } from "@/lib/features/tokens/ledger/token";
import { TrafficCharts } from "./activity";
import { RevokeDialog } from "./dialogs";
import { formatName, TokenTable } from "./token-table";

export function ClientPage(): ReactNode {
  const app = useSegment("app");
  const client = useSegment("client");
  const { pager } = usePagedFilters();
  const registration = useApi("GET /apps/{app}/clients/{client}", { app, client, query: { shared: "true" } });
  const activity = useApi("GET /apps/{app}/token-activity", { app }).data;
  const traffic = activity?.traffic.filter((row) => row.client === client) ?? [];
  return (
    <Page
      title={client}
      description={registration.data?.name ?? "A client of the authorization server."}
      controls={
        <GuardedButton
          needs="admin"
          app={app}
          icon={Ban}
          opens={<RevokeDialog app={app} title={`Revoke every token of ${client}`} whom={{ client }} />}
        >
          Revoke all
        </GuardedButton>
      }
    >
      <Loaded query={registration}>{(found) => <Registration {...found} />}</Loaded>
      <Panel title="Tokens">
        <TokenTable app={app} filters={{ client, limit: 10 }} pager={pager} without={["client"]} />
      </Panel>
      {activity && traffic.length > 0 && (
        <>
          <Toolbar>
            <TimePicker />
          </Toolbar>
          <TrafficCharts app={app} traffic={traffic} ledgers={activity.ledgers} by="grant" />
        </>
      )}
    </Page>
  );
}

function Registration(client: Client): ReactNode {
  const { grants, scopes, authentication, redirectUris, requiresConsent, requiresPkce } = client;
  const byCode = grants.includes("authorization_code");
  return (
    <Columns of={2}>
      <Panel title="May ask for">
        <Facts>
          <Fact name="Grants">{grants.map(shortGrant).join(", ")}</Fact>
          <Fact name="Scopes">{scopes.join(" ") || "None"}</Fact>
          <Fact name="Authentication">{authentication.join(", ")}</Fact>
          {byCode && (
            <Fact name="Redirects to">
              {redirectUris.map((uri) => (
                <p key={uri}>
                  <Code>{uri}</Code>
                </p>
              ))}
            </Fact>
          )}
        </Facts>
      </Panel>
      <Panel title="Is given">
        <Facts>
          <Fact name="Format">{formatName(client.format)}</Fact>
          <Fact name="Access tokens">For {formatDuration(client.accessTokenMs)}</Fact>
          {grants.includes("refresh_token") && (
            <Fact name="Refresh tokens">
              For {formatDuration(client.refreshTokenMs)},{" "}
              {client.reusesRefreshTokens ? "reused" : "replaced at each refresh"}
            </Fact>
          )}
          {byCode && (
            <Fact name="Codes">
              For {formatDuration(client.codeMs)}, {requiresPkce ? "with" : "without"} PKCE,{" "}
              {requiresConsent ? "after" : "without"} the user's consent
            </Fact>
          )}
        </Facts>
      </Panel>
    </Columns>
  );
}
