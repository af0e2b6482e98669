"use client";

import { Ban } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { clientHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { FilterSelect, usePagedFilters } from "@/components/ui/filters";
import { Columns, EmptyState, Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age, SourceNotices } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Table } from "@/components/ui/table";
import { TOKEN_STATUSES } from "@/lib/features/tokens/ledger/token";
import { RevokeDialog } from "./dialogs";
import { TokenTable } from "./token-table";

const MAX_SESSIONS = 5;

export function UserPage(): ReactNode {
  const app = useSegment("app");
  const [name] = useQueryState("name", { defaultValue: "" });
  const { values, bind, pager } = usePagedFilters("status");
  const status = TOKEN_STATUSES.find((known) => known === values.status);
  if (!name) {
    return (
      <Page title="User">
        <EmptyState title="No user is chosen">Follow a user's name in the list of tokens.</EmptyState>
      </Page>
    );
  }
  return (
    <Page
      title={name}
      description="A user of the authorization server."
      controls={
        <GuardedButton
          needs="admin"
          app={app}
          icon={Ban}
          opens={<RevokeDialog app={app} title={`Revoke every token of ${name}`} whom={{ subject: name }} />}
        >
          Revoke all
        </GuardedButton>
      }
    >
      <UserStatus app={app} name={name} />
      <Panel
        title="Tokens"
        controls={<FilterSelect label="Status" all="Any status" options={TOKEN_STATUSES} {...bind("status")} />}
      >
        <TokenTable
          app={app}
          filters={{ subject: name, subjectType: "user", status }}
          pager={pager}
          without={["subject"]}
        />
      </Panel>
    </Page>
  );
}

/** What gets the user new tokens without being asked. */
function UserStatus({ app, name }: { app: string; name: string }): ReactNode {
  return (
    <Loaded query={useApi("GET /apps/{app}/user", { app, query: { name, shared: "true" } })}>
      {({ consents, sessions, sources }) => (
        <>
          <SourceNotices sources={sources} />
          <Columns of={2}>
            <Panel
              title="Login sessions"
              controls={
                sessions.length > MAX_SESSIONS && (
                  <span className="text-muted text-xs">The latest of {sessions.length}</span>
                )
              }
            >
              <Table
                label="Login sessions"
                rows={sessions
                  .toSorted((one, other) => other.lastSeenAt.localeCompare(one.lastSeenAt))
                  .slice(0, MAX_SESSIONS)}
                keyOf={({ node, id }) => `${node} ${id}`}
                columns={[
                  { id: "session", header: "Session", cell: ({ id }) => <Code>{id.slice(0, 8)}</Code> },
                  { id: "node", header: "Node", cell: ({ node }) => node },
                  {
                    id: "since",
                    header: "Signed in",
                    kind: "number",
                    cell: ({ signedInAt }) => <Age at={signedInAt} />,
                  },
                  {
                    id: "seen",
                    header: "Last seen",
                    kind: "number",
                    cell: ({ lastSeenAt }) => <Age at={lastSeenAt} />,
                  },
                ]}
                empty={<EmptyState title="Not signed in" />}
              />
            </Panel>
            <Panel title="Consents">
              <Table
                label="Consents"
                rows={consents}
                keyOf={({ client }) => client}
                columns={[
                  {
                    id: "client",
                    header: "Client",
                    cell: ({ client }) => (
                      <Link href={clientHref(app, client)} className="link wrap-anywhere">
                        {client}
                      </Link>
                    ),
                  },
                  { id: "scopes", header: "Scopes", cell: ({ scopes }) => scopes.join(" ") },
                ]}
                empty={<EmptyState title="No consent is on record" />}
              />
            </Panel>
          </Columns>
        </>
      )}
    </Loaded>
  );
}
