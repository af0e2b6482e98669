"use client";
import { Ban, Eye } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { clientHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { Fact, Facts } from "@/components/ui/facts";
import { formatMoment } from "@/components/ui/format";
import { Columns, EmptyState, Page, Panel, Stack } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Code, Snippet } from "@/components/ui/snippet";
import { Table } from "@/components/ui/table";
import type { TokenDetail } from "@/lib/features/tokens/claims/preview";
import { isRevocable } from "@/lib/features/tokens/ledger/token";
import { ClaimList } from "./claim-list";
import { RevokeDialog, RevokeOneDialog } from "./dialogs";
import { Exchanges } from "./exchanges";
import { formatName, subjectHref, TokenStatus, tokenColumns } from "./token-table";

const KIND_NAMES = {
  access: "Access token",
  refresh: "Refresh token",
  id: "ID token",
  code: "Authorization code",
  device_code: "Device code",
};

interface TokenProps {
  app: string;
  token: TokenDetail;
}

export function TokenPage(): ReactNode {
  const app = useSegment("app");
  const id = useSegment("id");
  const query = useApi("GET /apps/{app}/tokens/{id}", { app, id, query: { shared: "true" } });
  const token = query.data?.id === id ? query.data : undefined;
  return (
    <Page
      title={token ? KIND_NAMES[token.kind] : "Token"}
      description={token && <Code>{id}</Code>}
      controls={token && <Actions app={app} token={token} />}
    >
      <Loaded query={query}>
        {(shown) => (
          <>
            <Columns of={2}>
              <Stack>
                <Panel title="Details">
                  <Details app={app} token={shown} />
                </Panel>
              </Stack>
              <Panel title="Claims">
                <Claims app={app} token={shown} />
              </Panel>
            </Columns>
            {shown.exchanges && shown.exchanges.links.length > 0 && (
              <Exchanges app={app} id={shown.id} {...shown.exchanges} />
            )}
            <Panel title="Family">
              <Table
                label="Family"
                rows={shown.relatives}
                columns={tokenColumns(app, ["subject", "client"])}
                keyOf={(relative) => relative.id}
              />
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ app, token }: TokenProps): ReactNode {
  const guard = { needs: "admin", app } as const;
  const family = <RevokeDialog app={app} title="Revoke this token's family" whom={{ family: token.family }} />;
  return (
    <>
      <GuardedButton {...guard} opens={family}>
        Revoke the family
      </GuardedButton>
      <GuardedButton
        {...guard}
        icon={Ban}
        disabledBecause={isRevocable(token) ? undefined : "Nothing accepts it any more."}
        opens={<RevokeOneDialog app={app} tokenId={token.id} />}
      >
        Revoke the token
      </GuardedButton>
    </>
  );
}

function Details({ app, token }: TokenProps): ReactNode {
  const { subject, subjectType, client, grant, scopes, format, status, issuedAt, expiresAt } = token;
  const lingering = status !== "active" && isRevocable(token);
  return (
    <Facts>
      <Fact
        name="Status"
        note={lingering && "Unless it is revoked, resource servers accept it until a minute after its expiry."}
      >
        <TokenStatus {...token} />
      </Fact>
      <Fact name={subjectType === "user" ? "User" : "Subject"} note={subjectType === "client" && "The client itself."}>
        <Link href={subjectHref(app, token)} className="link">
          {subject}
        </Link>
      </Fact>
      <Fact name="Client">
        <Link href={clientHref(app, client)} className="link">
          {client}
        </Link>
      </Fact>
      <Fact name="Grant">{grant}</Fact>
      <Fact name="Scopes">{scopes.join(" ") || "None"}</Fact>
      <Fact name="Format">{formatName(format)}</Fact>
      <Fact name="Issued">
        {formatMoment(issuedAt)}, <Age at={issuedAt} />
      </Fact>
      <Fact name="Expires">
        {expiresAt ? (
          <>
            {formatMoment(expiresAt)}, <Age at={expiresAt} />
          </>
        ) : (
          "Never"
        )}
      </Fact>
    </Facts>
  );
}

function Claims({ app, token: { id, node, claims } }: TokenProps): ReactNode {
  if (claims.length === 0)
    return <EmptyState title="It has no claims">Only access and ID tokens carry them.</EmptyState>;
  return (
    <ClaimList
      claims={claims}
      controlFor={({ name, personal }) =>
        personal && (
          <GuardedButton
            needs="admin"
            app={app}
            small
            look="quiet"
            icon={Eye}
            aria-label={`Reveal ${name}`}
            opens={
              <ActionDialog
                app={app}
                title={`Reveal ${name}`}
                verb="Reveal"
                request={{ kind: "token.reveal", tokenId: id, claim: name, nodes: [node] }}
                detail={({ value }) => typeof value === "string" && <Snippet label="the value">{value}</Snippet>}
              />
            }
          >
            Reveal
          </GuardedButton>
        )
      }
    />
  );
}
