import { okAsync, ResultAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { type Client, readClients } from "../accounts";
import { GRANTS, shortGrant } from "../ledger/token";
import { grantName } from "./describe";
import type { Rule } from "./rule";

/** Each is a query of the application's repository. */
const MAX_LOOKUPS = 20;

export interface Registry {
  clients: Pick<Client, "client" | "grants">[];
  /** Whether `clients` has every client of the server. */
  complete: boolean;
  /** Names that were looked up and not found. */
  absent: string[];
}

/** What in these rules can match no token. It is allowed, since a client may be registered later. */
export function readWarnings(jvm: Jvm, rules: Rule[]): Reply<string[]> {
  if (rules.every(({ clients, grants }) => !clients?.length && !grants?.length)) return okAsync([]);
  return readRegistry(jvm, distinct(rules.flatMap(({ clients }) => clients ?? [])))
    .map((registry) => warningsAbout(rules, registry))
    .orElse(({ reason }) => okAsync([`The rules' clients and grants could not be checked. ${reason}`]));
}

function readRegistry(jvm: Jvm, names: string[]): Reply<Registry> {
  return readClients(jvm).andThen(({ clients, complete }) => {
    const unlisted = names.filter((name) => !clients.some(({ client }) => client === name));
    if (complete) return okAsync({ clients, complete, absent: unlisted });
    const asked = unlisted.slice(0, MAX_LOOKUPS);
    return ResultAsync.combine(asked.map((name) => readClients(jvm, name))).map((answers) => ({
      clients: [...clients, ...answers.flatMap((answer) => answer.clients)],
      complete,
      absent: asked.filter((_, index) => answers[index]?.clients.length === 0),
    }));
  });
}

export function warningsAbout(rules: Rule[], registry: Registry): string[] {
  return distinct(
    rules.flatMap((rule) =>
      [...unknownClients(rule, registry), ...unusableGrants(rule, registry)].map(
        (fault) => `The rule for ${rule.claim} ${fault}`,
      ),
    ),
  );
}

function unknownClients({ clients = [] }: Rule, registry: Registry): string[] {
  const known = registry.clients.map(({ client }) => client);
  return clients
    .filter((name) => registry.absent.includes(name))
    .map((name) => `names the client "${name}", which does not exist.${suggestion(name, known)}`);
}

function unusableGrants({ grants = [], clients = [], tokenTypes = [] }: Rule, registry: Registry): string[] {
  const known = distinct([...GRANTS, ...registry.clients.flatMap((client) => client.grants)]);
  const own = registry.clients.filter(({ client }) => clients.length === 0 || clients.includes(client));
  const allSeen = clients.length === 0 ? registry.complete : own.length === distinct(clients).length;
  const idOnly = tokenTypes.length > 0 && !tokenTypes.includes("access");
  return grants.flatMap((grant) => {
    if (!known.includes(grant))
      return `names the grant "${grant}", which no known client has.${suggestion(grant, known)}`;
    if (allSeen && !own.some((client) => client.grants.includes(grant)))
      return `names the grant ${grantName(grant)}, which ${clients.length === 0 ? "no client" : "none of its clients"} may use.`;
    return idOnly && !givesIdToken(grant) ? `is for ID tokens, which ${grantName(grant)} never gives.` : [];
  });
}

/** A grant of the application's own may give anything. */
export function givesIdToken(grant: string): boolean {
  return grant === "authorization_code" || grant === "refresh_token" || !GRANTS.some((known) => known === grant);
}

function suggestion(typed: string, names: string[]): string {
  const lettersOf = (name: string): string => name.toLowerCase().replace(/[\s"'_-]/g, "");
  const meant = names.find((name) => [name, shortGrant(name)].map(lettersOf).includes(lettersOf(typed)));
  return meant ? ` Did you mean "${meant}"?` : "";
}
