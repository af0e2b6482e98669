"use client";

import { Ban, X } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NothingReported } from "@/components/nodes/setup";
import { useSegment } from "@/components/shell/route-params";
import { Button } from "@/components/ui/button";
import { FilterSelect, Pager, SearchBox, usePagedFilters, useSettled } from "@/components/ui/filters";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Age, Dash, SourceNotices } from "@/components/ui/reading";
import { Status, type Tone } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import type { TokenView } from "@/lib/features/tokens/search";
import { TOKEN_KINDS, TOKEN_STATUSES } from "@/lib/features/tokens/token";
import { RevokeAllDialog, RevokeOneDialog } from "./dialogs";

const STATUS_TONES: Record<TokenView["status"], Tone> = {
  active: "good",
  revoked: "bad",
  expired: "neutral",
  used: "neutral",
  replaced: "neutral",
};

function columnsFor(
  app: string,
  filterBy: (filter: { subject?: string; client?: string }) => void,
): Column<TokenView>[] {
  function filterLink(field: "subject" | "client", token: TokenView): ReactNode {
    return (
      <button
        type="button"
        title={`Show only this ${field}`}
        onClick={() => filterBy({ [field]: token[field] })}
        className="wrap-anywhere text-left hover:underline"
      >
        {token[field]}
      </button>
    );
  }
  return [
    {
      id: "id",
      header: "Id",
      from: "sm",
      cell: ({ id }) => (
        <code title={id} className="font-mono text-muted text-xs">
          {id.slice(0, 8)}
        </code>
      ),
    },
    {
      id: "subject",
      header: "Subject",
      cell: (token) => <span className="font-medium">{filterLink("subject", token)}</span>,
    },
    { id: "client", header: "Client", from: "sm", cell: (token) => filterLink("client", token) },
    { id: "kind", header: "Kind", cell: ({ kind }) => kind },
    {
      id: "grant",
      header: "Grant",
      from: "lg",
      cell: ({ grant }) => <span className="text-muted">{grant.split(":").at(-1)}</span>,
    },
    {
      id: "scopes",
      header: "Scopes",
      from: "lg",
      cell: ({ scopes }) => (scopes.length > 0 ? <span className="text-muted">{scopes.join(" ")}</span> : <Dash />),
    },
    { id: "format", header: "Format", from: "sm", cell: ({ format }) => (format === "jwt" ? "JWT" : "opaque") },
    { id: "issued", header: "Issued", kind: "number", from: "lg", cell: ({ issuedAt }) => <Age at={issuedAt} /> },
    { id: "expires", header: "Expires", kind: "number", from: "sm", cell: ({ expiresAt }) => <Age at={expiresAt} /> },
    { id: "status", header: "Status", cell: ({ status }) => <Status tone={STATUS_TONES[status]}>{status}</Status> },
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: ({ id, status }) =>
        status === "active" && (
          <GuardedButton
            needs="admin"
            app={app}
            small
            look="quiet"
            aria-label={`Revoke ${id.slice(0, 8)}`}
            opens={<RevokeOneDialog app={app} tokenId={id} />}
          >
            Revoke
          </GuardedButton>
        ),
    },
  ];
}

export function TokenList(): ReactNode {
  const app = useSegment("app");
  const { values, set, bind, pager } = usePagedFilters("q", "status", "kind", "subject", "client");
  const tokens = useApi("GET /apps/{app}/tokens", {
    app,
    query: {
      ...values,
      q: useSettled(values.q.trim()),
      status: TOKEN_STATUSES.find((status) => status === values.status),
      kind: TOKEN_KINDS.find((kind) => kind === values.kind),
      limit: 25,
      shared: "true",
    },
  });

  const filters = (
    <>
      <SearchBox label="Search id, subject or client" {...bind("q")} />
      <FilterSelect label="Status" all="Any status" options={TOKEN_STATUSES} {...bind("status")} />
      <FilterSelect label="Kind" all="Any kind" options={TOKEN_KINDS} {...bind("kind")} />
      {(["subject", "client"] as const).map(
        (field) =>
          values[field] && (
            <Button key={field} icon={X} aria-label={`Clear the ${field} filter`} onClick={() => set({ [field]: "" })}>
              {field}: {values[field]}
            </Button>
          ),
      )}
    </>
  );

  return (
    <Page
      title="Tokens"
      description="What the authorization server has issued, newest first. Token values never leave it."
      controls={
        <GuardedButton
          needs="admin"
          app={app}
          icon={Ban}
          opens={<RevokeAllDialog app={app} subject={values.subject} client={values.client} />}
        >
          Revoke by user or client
        </GuardedButton>
      }
    >
      <SourceNotices sources={tokens.data?.sources ?? []} />
      <Panel controls={filters}>
        <Loaded query={tokens}>
          {({ items, nextCursor, sources }) => (
            <>
              <Table
                label="Tokens"
                rows={items}
                columns={columnsFor(app, set)}
                keyOf={({ id }) => id}
                empty={
                  sources.some(({ reading }) => reading === "fresh") ? (
                    <EmptyState title="No token matches">
                      Loosen the filters, or wait for a client to obtain one.
                    </EmptyState>
                  ) : (
                    <NothingReported what="tokens" sources={sources} />
                  )
                }
              />
              <Pager {...pager} nextCursor={nextCursor} />
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
