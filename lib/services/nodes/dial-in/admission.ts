import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { Node } from "@/lib/base/db/generated/client";
import { type Problem, problem, validate } from "@/lib/base/http/problem";
import { Name, text } from "@/lib/base/values/text";
import { currentAppName } from "@/lib/engine/audit/app-names";
import { type Actor, type Identify, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { register } from "../registration";
import { addressOf, InstanceSecret, isTicketFor, redeemTicket } from "./credentials";

const Introduction = z.object({
  app: Name,
  node: Name.optional(),
  /** As the JVM names itself: the process id, an @ and the host. */
  process: text(300),
  secret: InstanceSecret,
  readOnly: z.stringbool().default(false),
});

const WRONG_TOKEN = "BEANDECK_TOKEN is not a valid API token.";
const SPENT_TICKET =
  "This JVM was attached, and the console has no node for it any more. Detach it and attach it again.";

/** An agent that may connect: it has a node already, or somebody's permission to become one. */
export type Caller = { url: string; authorization: string | undefined } & (
  | { node: Node }
  | { actor: Actor; app: string; names: string[]; origin: "registered" | "attached"; readOnly: boolean }
);

/** A read-only console admits agents too, since joining changes no JVM and no setting. */
export async function admit(
  services: Services,
  identify: Identify,
  query: URLSearchParams,
  headers: Headers,
): Promise<Result<Caller, Problem>> {
  const given = validate(Introduction, { ...Object.fromEntries(query), secret: headers.get("beandeck-instance") });
  if (given.isErr()) return err(given.error);
  const url = addressOf(given.value.secret);
  const node = await services.db.node.findUnique({ where: { url } });
  // An attached JVM was never given a token. Its secret is its credential, for as long as it has its node.
  if (node?.origin === "attached") return ok({ url, node, authorization: undefined });

  const authorization = headers.get("authorization") ?? "";
  const credential = authorization.replace(/^Bearer /, "");
  const byTicket = redeemTicket(services.vault, credential, url);
  const actor = byTicket ?? (await identifyAgent(identify, authorization));
  if (!actor) return err(problem(401, isTicketFor(services.vault, credential, url) ? SPENT_TICKET : WRONG_TOKEN));
  const app = node?.app ?? (await currentAppName(services.db, given.value.app));
  const denied = whyDenied(actor, "registrar", app);
  if (denied)
    return err(
      problem(
        403,
        app === given.value.app
          ? denied
          : `${given.value.app} has been renamed, and this token is not for its new name.`,
      ),
    );
  if (node) return ok({ url, node, authorization });
  const [pid, host = "jvm"] = given.value.process.split("@");
  // The host's name outlasts a restart. Only a second JVM on the host needs the process id.
  const names = given.value.node
    ? [given.value.node]
    : [host, `${host}:${pid}`].flatMap((name) => Name.safeParse(name.slice(-100)).data ?? []);
  return ok({
    url,
    actor,
    app,
    names,
    readOnly: given.value.readOnly,
    ...(byTicket ? { origin: "attached", authorization: undefined } : { origin: "registered", authorization }),
  });
}

/** Never by a cookie, which another site's page could send with a WebSocket. */
export function identifyAgent(identify: Identify, authorization: string): Promise<Actor | undefined> {
  return identify(new Headers({ authorization }));
}

/** The node of a connected agent, which is added if it is new. It may be one that watches the same JVM at another address. */
export async function nodeOf(services: Services, caller: Caller): Promise<Result<Node, Problem>> {
  if ("node" in caller) return ok(caller.node);
  const { url, actor, app, origin, readOnly } = caller;
  const address = {
    url,
    user: null,
    password: null,
    token: null,
    ca: null,
    serverName: null,
    clientCert: null,
    clientKey: null,
    originHeader: null,
  };
  let placed: Result<number, Problem> = err(problem(400, "The host's name cannot name a node. Set BEANDECK_NODE."));
  for (const name of caller.names) {
    const registered = await register(services, actor, { app, name, origin, address, readOnly }, { verify: true });
    placed = registered.mapErr((refusal) => forJvmLog(refusal, name));
    if (placed.isOk()) break;
  }
  return placed.asyncMap((id) => services.db.node.findUniqueOrThrow({ where: { id } }));
}

/** The API names the field at fault. Whoever reads a JVM's log has sent no fields, and needs the variable. */
function forJvmLog(refusal: Problem, name: string): Problem {
  const fault = refusal.errors?.find(({ field }) => field === "node");
  return fault
    ? problem(refusal.status, `"${name}" ${fault.message}. Give this JVM a name of its own with BEANDECK_NODE.`)
    : refusal;
}
