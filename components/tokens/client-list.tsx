"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { NothingReported } from "@/components/nodes/setup";
import { clientHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { Footnote } from "@/components/ui/facts";
import { Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { SourceNotices } from "@/components/ui/reading";
import { type Column, countColumn, Table } from "@/components/ui/table";
import { sumKnown } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import type { Client } from "@/lib/features/tokens/accounts";
import { shortGrant } from "@/lib/features/tokens/ledger/token";
import { formatName } from "./token-table";

type Row = Client & Record<"active" | "issued" | "failed", number | null>;

function columnsFor(app: string): Column<Row>[] {
  return [
    {
      id: "client",
      header: "Client",
      sortBy: ({ client }) => client,
      cell: ({ client }) => (
        <Link href={clientHref(app, client)} className="link name-cell font-medium">
          {client}
        </Link>
      ),
    },
    {
      id: "grants",
      header: "Grants",
      from: "lg",
      cell: ({ grants }) => <span className="text-muted">{grants.map(shortGrant).join(", ")}</span>,
    },
    { id: "format", header: "Format", cell: ({ format }) => formatName(format) },
    {
      id: "lifetime",
      header: "Access token lifetime",
      kind: "number",
      from: "sm",
      sortBy: ({ accessTokenMs }) => accessTokenMs,
      cell: ({ accessTokenMs }) => formatDuration(accessTokenMs),
    },
    countColumn("issued", "Issued", "sm"),
    countColumn("failed", "Failed"),
    countColumn("active", "Active"),
  ];
}

export function ClientList(): ReactNode {
  const app = useSegment("app");
  const traffic = useApi("GET /apps/{app}/token-activity", { app }).data?.traffic;

  function withCounts(client: Client): Row {
    const own = traffic?.filter((row) => row.client === client.client);
    const total = (figure: "active" | "issued" | "failed"): number | null =>
      own ? (own.length > 0 ? sumKnown(own, (row) => row[figure]) : 0) : null;
    return { ...client, active: total("active"), issued: total("issued"), failed: total("failed") };
  }

  return (
    <Page
      title="Clients"
      description="The applications that may obtain tokens. Issued tokens and failed requests count from the nodes' start."
    >
      <Loaded query={useApi("GET /apps/{app}/clients", { app, query: { shared: "true" } })}>
        {({ items, complete, sources }) => (
          <>
            <SourceNotices sources={sources} />
            <Panel>
              <Table
                label="Clients"
                rows={items.map(withCounts)}
                columns={columnsFor(app)}
                keyOf={({ client }) => client}
                defaultSort="-active"
                empty={<NothingReported what="clients" sources={sources} />}
              />
              {!complete && (
                <Footnote>
                  There may be more: at most 1,000 are listed, and from a repository of the application's own only those
                  with tokens.
                </Footnote>
              )}
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}
