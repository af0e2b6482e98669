"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NothingReported } from "@/components/nodes/setup";
import { clientHref, tokenHref, userHref } from "@/components/shell/links";
import { Pager } from "@/components/ui/filters";
import { EmptyState } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age, Dash } from "@/components/ui/reading";
import { Status, type Tone } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import type { ApiRequest } from "@/lib/api";
import type { TokenView } from "@/lib/features/tokens/ledger/operations";
import { isRevocable, shortGrant } from "@/lib/features/tokens/ledger/token";
import { RevokeOneDialog } from "./dialogs";

const STATUS_TONES: Record<TokenView["status"], Tone> = {
  active: "good",
  revoked: "bad",
  expired: "neutral",
  used: "neutral",
  replaced: "neutral",
};

export function TokenStatus({ status }: TokenView): ReactNode {
  return <Status tone={STATUS_TONES[status]}>{status}</Status>;
}

export function formatName(format: TokenView["format"]): string {
  return format === "jwt" ? "JWT" : "opaque";
}

export function subjectHref(app: string, { subject, subjectType }: TokenView): string {
  return subjectType === "user" ? userHref(app, subject) : clientHref(app, subject);
}

/** All that a list of tokens can show, less the columns that a page has no need of. */
export function tokenColumns(app: string, without: string[] = []): Column<TokenView>[] {
  const columns: Column<TokenView>[] = [
    {
      id: "id",
      header: "Id",
      cell: ({ id }) => (
        <Link href={tokenHref(app, id)} className="link font-mono text-xs">
          {id.slice(0, 8)}
        </Link>
      ),
    },
    {
      id: "subject",
      header: "Subject",
      cell: (token) => (
        <Link href={subjectHref(app, token)} className="name-cell font-medium hover:underline">
          {token.subject}
        </Link>
      ),
    },
    {
      id: "client",
      header: "Client",
      from: "sm",
      cell: ({ client }) => (
        <Link href={clientHref(app, client)} className="name-cell hover:underline">
          {client}
        </Link>
      ),
    },
    { id: "kind", header: "Kind", from: without.includes("subject") ? undefined : "sm", cell: ({ kind }) => kind },
    {
      id: "grant",
      header: "Grant",
      from: "lg",
      cell: ({ grant }) => <span className="text-muted">{shortGrant(grant)}</span>,
    },
    {
      id: "scopes",
      header: "Scopes",
      from: "xl",
      cell: ({ scopes }) =>
        scopes.length > 0 ? (
          <span title={scopes.join(" ")} className="wrap-anywhere line-clamp-1 text-muted">
            {scopes.join(" ")}
          </span>
        ) : (
          <Dash />
        ),
    },
    { id: "format", header: "Format", from: "sm", cell: ({ format }) => formatName(format) },
    { id: "issued", header: "Issued", kind: "number", from: "lg", cell: ({ issuedAt }) => <Age at={issuedAt} /> },
    { id: "expires", header: "Expires", kind: "number", from: "sm", cell: ({ expiresAt }) => <Age at={expiresAt} /> },
    { id: "status", header: "Status", cell: TokenStatus },
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: (token) =>
        isRevocable(token) && (
          <GuardedButton
            needs="admin"
            app={app}
            small
            look="quiet"
            aria-label={`Revoke ${token.id.slice(0, 8)}`}
            opens={<RevokeOneDialog app={app} tokenId={token.id} />}
          >
            Revoke
          </GuardedButton>
        ),
    },
  ];
  return columns.filter(({ id }) => !without.includes(id));
}

export type TokenFilters = NonNullable<ApiRequest<"GET /apps/{app}/tokens">["query"]>;

interface TokenTableProps {
  app: string;
  filters: TokenFilters;
  pager: { cursor: string; onChange(cursor: string): void };
  without?: string[];
}

export function TokenTable({ app, filters, pager, without }: TokenTableProps): ReactNode {
  const query = { limit: 25, ...filters, cursor: pager.cursor, shared: "true" };
  return (
    <Loaded query={useApi("GET /apps/{app}/tokens", { app, query })}>
      {({ items, nextCursor, sources }) => (
        <>
          <Table
            label="Tokens"
            rows={items}
            columns={tokenColumns(app, without)}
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
  );
}
