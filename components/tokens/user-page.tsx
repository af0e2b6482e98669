"use client";

import { Ban } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { type Query, useApi } from "@/components/api/queries";
import { appHref, clientHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { FilterSelect, usePagedFilters } from "@/components/ui/filters";
import { Columns, EmptyState, Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age, SourceNotices } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Table } from "@/components/ui/table";
import type { Source } from "@/lib/engine/fleet/combine";
import { TOKEN_STATUSES } from "@/lib/features/tokens/ledger/token";
import { RevokeDialog } from "./dialogs";
import { TokenTable } from "./token-table";

const MAX_SESSIONS = 5;

export function UserPage(): ReactNode {
  const app = useSegment("app");
  const [name] = useQueryState("name", { defaultValue: "" });
  const user = useApi("GET /apps/{app}/user", { app, query: { name, shared: "true" } }, { enabled: name !== "" });
  const { values, bind, pager } = usePagedFilters("status");
  const status = TOKEN_STATUSES.find((known) => known === values.status);
  if (!name) {
    return (
      <Page title="User">
        <EmptyState title="No user is chosen">Follow a user's name in the list of tokens.</EmptyState>
      </Page>
    );
  }
  if (user.data?.known === false && !user.isPlaceholderData) return <UnknownUser app={app} name={name} />;
  return (
    <Page
      title={name}
      description={user.data?.known ? "A user of the authorization server." : undefined}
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
      <UserStatus app={app} user={user} />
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

function UnknownUser({ app, name }: { app: string; name: string }): ReactNode {
  return (
    <Page title="User not found">
      <Panel>
        <EmptyState title="No user of this name is on record">
          <p className="wrap-anywhere max-w-full">
            The authorization server has no token, consent or login session for “{name}”. The name may be misspelt, or
            the user may not have signed in lately.
          </p>
          <Link href={appHref(app, "tokens", { q: name.trim() })} className="link">
            Search for similar names
          </Link>
        </EmptyState>
      </Panel>
    </Page>
  );
}

/** An empty list means none only if every node has answered. */
function Absent({ title, sources }: { title: string; sources: Source[] }): ReactNode {
  const answered = sources.filter(({ reading }) => reading === "fresh").length;
  if (answered === sources.length) return <EmptyState title={title} />;
  return (
    <EmptyState title="Unknown">
      {answered === 0 ? "No node has answered." : "The nodes that answered have none, but the others may."}
    </EmptyState>
  );
}

/** What gets the user new tokens without being asked. */
function UserStatus({ app, user }: { app: string; user: Query<"GET /apps/{app}/user"> }): ReactNode {
  return (
    <Loaded query={user}>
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
                empty={<Absent title="Not signed in" sources={sources} />}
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
                empty={<Absent title="No consent is on record" sources={sources} />}
              />
            </Panel>
          </Columns>
        </>
      )}
    </Loaded>
  );
}
