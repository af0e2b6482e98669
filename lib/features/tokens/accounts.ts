import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { listWithSources, Source } from "@/lib/engine/fleet/combine";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import { connectorBean, encodeOptions, queryJson } from "@/lib/protocols/connector/operations";
import { askLedgers, firstAnswer } from "./ledger/ask";
import { searchLedger, toTime } from "./ledger/operations";
import { TOKEN_FORMATS } from "./ledger/token";
import { isLongLived } from "./lifetimes";
import { tokenProbe } from "./probe";

// Those who hold tokens: the server's clients, and its users.

const ACCOUNTS_BEAN = connectorBean("Accounts");

const Client = z.object({
  client: z.string(),
  name: z.string().nullable(),
  grants: z.array(z.string()),
  authentication: z.array(z.string()),
  scopes: z.array(z.string()),
  redirectUris: z.array(z.string()),
  format: z.enum(TOKEN_FORMATS),
  accessTokenMs: z.number(),
  refreshTokenMs: z.number(),
  codeMs: z.number(),
  reusesRefreshTokens: z.boolean(),
  requiresConsent: z.boolean(),
  requiresPkce: z.boolean(),
});
export type Client = z.infer<typeof Client>;

const Clients = z.object({ complete: z.boolean(), clients: z.array(Client) });

export function readClients(jvm: Jvm, client?: string): Reply<z.infer<typeof Clients>> {
  return queryJson(jvm, Clients, ACCOUNTS_BEAN, "clients", encodeOptions({ client }));
}

export const clientProbe = occasionalProbe({
  name: "clients",
  title: "Registered clients",
  everyPolls: 60,
  // Only those that raise a finding are stored with the node.
  read: (jvm) => tokenProbe.read(jvm).andThen(() => readClients(jvm).map(({ clients }) => clients.filter(isLongLived))),
});

const Consent = z.object({ client: z.string(), scopes: z.array(z.string()) });

const UserOnNode = z.object({
  consents: z.array(Consent),
  sessions: z.array(z.object({ id: z.string(), signedInAt: z.number(), lastSeenAt: z.number() })),
});

/** The user directory is not asked: a page that refreshes would load it, and it may not know a federated user. */
function readUser(jvm: Jvm, name: string): Reply<z.infer<typeof UserOnNode> & { known: boolean }> {
  return ResultAsync.combine([
    queryJson(jvm, UserOnNode, ACCOUNTS_BEAN, "user", name),
    searchLedger(jvm, { subject: name, subjectType: "user", limit: 1 }),
  ]).map(([user, { tokens }]) => ({ ...user, known: tokens.length + user.consents.length + user.sessions.length > 0 }));
}

const Session = z.object({
  id: z.string().describe("A hash of the session's own id"),
  node: z.string(),
  signedInAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
});

const Shared = AskQuery.pick({ shared: true });

export const accountEndpoints = [
  endpoint({
    route: "GET /apps/{app}/clients",
    summary: "The registered clients. Their secrets never leave the JVM",
    role: "viewer",
    query: Shared,
    response: listWithSources(Client).extend({
      complete: z
        .boolean()
        .describe(
          "False past 1,000 clients, and where a repository of the application's own hides those without tokens",
        ),
    }),
    handle: ({ services, params: { app }, query }) =>
      askLedgers(services, { ...query, app, key: "clients", read: (jvm) => readClients(jvm) }).map(
        ({ items, sources }) => ({
          items: groupBy(
            items.flatMap(({ clients }) => clients),
            ({ client }) => client,
          ).map(([first]) => first),
          complete: items.every(({ complete }) => complete),
          sources,
        }),
      ),
  }),
  endpoint({
    route: "GET /apps/{app}/clients/{client}",
    summary: "One client's grants, scopes, format and lifetimes",
    role: "viewer",
    query: Shared,
    response: Client,
    handle: ({ services, params: { app, client }, query }) =>
      askLedgers(services, {
        ...query,
        app,
        key: ["client", client],
        read: (jvm) =>
          readClients(jvm, client).andThen(({ clients: [found] }) =>
            found ? ok(found) : err(failure("missing", `There is no client "${client}".`)),
          ),
      }).andThen(firstAnswer),
  }),
  endpoint({
    route: "GET /apps/{app}/user",
    summary: "A user's consents and login sessions. The name is a parameter, since a path cannot hold every name",
    role: "viewer",
    query: Shared.extend({ name: text(500) }),
    response: z.object({
      known: z
        .boolean()
        .nullable()
        .describe(
          "Whether any token, consent or session has this name. Null if none was found and a node did not answer",
        ),
      consents: z.array(Consent),
      sessions: z.array(Session),
      sources: z.array(Source),
    }),
    handle: ({ services, params: { app }, query: { name, shared } }) =>
      askNodes(services, {
        app,
        shared,
        key: ["user", name],
        read: (jvm) => tokenProbe.read(jvm).andThen(() => readUser(jvm, name)),
      }).map(({ items, sources }) => ({
        known: items.some(({ known }) => known) || (items.length === sources.length ? false : null),
        consents: groupBy(
          items.flatMap(({ consents }) => consents),
          ({ client }) => client,
        ).map(([first]) => first),
        sessions: items.flatMap(({ node, sessions }) =>
          sessions.map(({ id, signedInAt, lastSeenAt }) => ({
            id,
            node,
            signedInAt: toTime(signedInAt),
            lastSeenAt: toTime(lastSeenAt),
          })),
        ),
        sources,
      })),
  }),
] as const;
