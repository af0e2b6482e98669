import type { ReactNode } from "react";
import { NothingReported, StarterSetup } from "@/components/nodes/setup";
import { Footnote } from "@/components/ui/facts";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Snippet } from "@/components/ui/snippet";
import { Status } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import type { ResourceServer, TokenActivity } from "@/lib/features/tokens/activity";
import { RESOURCE_SERVER_DEPENDENCY, RESOURCE_SERVER_PROPERTIES } from "@/lib/protocols/connector/setup";

function State({ caughtUp, listening }: ResourceServer): ReactNode {
  if (listening) return <Status tone={caughtUp ? "good" : "warn"}>{caughtUp ? "caught up" : "behind"}</Status>;
  return <Status tone={caughtUp ? "neutral" : "bad"}>{caughtUp ? "silent" : "not responding, and behind"}</Status>;
}

const COLUMNS: Column<ResourceServer>[] = [
  {
    id: "name",
    header: "Resource server",
    cell: ({ name }) => <span className="wrap-anywhere font-medium">{name}</span>,
  },
  { id: "client", header: "Client", from: "sm", cell: ({ client }) => client },
  {
    id: "state",
    header: "Revocations",
    cell: State,
    sortBy: ({ caughtUp, listening, name }) => `${caughtUp} ${listening} ${name}`,
  },
  { id: "seen", header: "Last asked", kind: "number", cell: ({ lastSeenAt }) => <Age at={lastSeenAt} /> },
];

export function ResourceServers({ resourceServers, ledgers, sources }: TokenActivity): ReactNode {
  if (ledgers.length > 0 && !ledgers.some(({ servesFeed }) => servesFeed)) {
    return (
      <Panel>
        <EmptyState title="The revocation feed needs the starter">
          <p>
            With the agent alone, introspection refuses a revoked token, but a resource server that only checks a JWT's
            signature accepts it until it expires.
          </p>
          <StarterSetup />
        </EmptyState>
      </Panel>
    );
  }
  if (resourceServers.length === 0 && !sources.some(({ reading }) => reading === "fresh")) {
    return (
      <Panel>
        <NothingReported what="resource servers" sources={sources} setup={<StarterSetup />} />
      </Panel>
    );
  }
  return (
    <Panel>
      <Table
        label="Resource servers"
        rows={resourceServers}
        columns={COLUMNS}
        keyOf={({ name, client }) => JSON.stringify([name, client])}
        defaultSort="state"
        empty={
          <EmptyState title="No resource server follows the revocation feed">
            <p>Until one does, it accepts a revoked JWT until that expires. Add this to each:</p>
            <Snippet label="the dependency">{RESOURCE_SERVER_DEPENDENCY}</Snippet>
            <Snippet label="the properties">{RESOURCE_SERVER_PROPERTIES}</Snippet>
          </EmptyState>
        }
      />
      {resourceServers.length > 0 && (
        <Footnote>
          One that has caught up rejects every revoked JWT. One that is not listed does not follow the feed, or has not
          asked for it in ten minutes.
        </Footnote>
      )}
    </Panel>
  );
}
