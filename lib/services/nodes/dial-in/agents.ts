import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { err } from "neverthrow";
import pLimit from "p-limit";
import { type WebSocket, WebSocketServer } from "ws";
import { batchWrites } from "@/lib/base/db/batch-writes";
import type { Prisma } from "@/lib/base/db/generated/client";
import { foreignHost } from "@/lib/base/http/hosts";
import { headersOf } from "@/lib/base/http/own-server";
import { type Problem, problem } from "@/lib/base/http/problem";
import { type AgentRoute, NOT_CONNECTED, routeToAgents } from "@/lib/base/jolokia/dial-in";
import { MAX_ANSWER_MB } from "@/lib/base/jolokia/failure";
import { logFailure } from "@/lib/base/log";
import { type Running, repeat } from "@/lib/base/repeat";
import { groupBy } from "@/lib/base/values/collections";
import { lockConsole } from "@/lib/engine/audit/console-change";
import { type Identify, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import type { Mailbox } from "@/lib/engine/replicas/mailbox";
import { retireNode } from "../retire";
import { admit, type Caller, identifyAgent, nodeOf } from "./admission";
import { AgentSocket } from "./agent-socket";
import { routeThroughReplicas } from "./between-replicas";

export const AGENT_PATH = "/api/v1/agent";

/** The close code of an agent whose JVM shuts down, or that is detached. */
const SIGNED_OFF = 4000;
const CHECK_MS = 20_000;
/** A fleet that arrives at once must leave database connections for the rest. Adding a node takes the console's lock. */
const MAX_ADDING = 4;
const MAX_ADMITTING = 64;

interface Connected {
  url: string;
  socket: AgentSocket;
  /** That of its API token, which must stay valid. An attached JVM has none. */
  authorization: string | undefined;
  hasJoined: boolean;
}

/** The agents that have dialled in to this console. */
export class Agents implements Running {
  readonly #services: Services;
  readonly #identify: Identify;
  readonly #replicaId: string;
  readonly #connected = new Map<string, Connected>();
  readonly #server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_ANSWER_MB * 1024 * 1024,
  });
  readonly #admitInTurn = pLimit(MAX_ADMITTING);
  readonly #addInTurn = pLimit(MAX_ADDING);
  readonly #claim = batchWrites<number>(0, (nodeIds, onLocked) => this.#claimAll(nodeIds, onLocked));
  readonly #checks: Running;
  #isStopped = false;

  constructor(services: Services, identify: Identify, mailbox: Mailbox) {
    this.#services = services;
    this.#identify = identify;
    this.#replicaId = mailbox.replicaId;
    const askLocal: AgentRoute = async (url, ...rest) =>
      this.#connected.get(url)?.socket.ask(...rest) ?? err(NOT_CONNECTED);
    const askElsewhere = routeThroughReplicas(services, mailbox, askLocal);
    routeToAgents((url, ...rest) => (this.#connected.has(url) ? askLocal : askElsewhere)(url, ...rest));
    this.#checks = repeat("Checking the agents' connections", CHECK_MS, () => this.#check());
  }

  async upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    stream.on("error", () => {});
    try {
      const [headers, { searchParams }] = [headersOf(request), new URL(request.url ?? "", "http://console")];
      const foreign = foreignHost(headers, this.#services.settings.ownNames);
      const caller = foreign
        ? err(foreign)
        : await this.#admitInTurn(() => admit(this.#services, this.#identify, searchParams, headers));
      if (caller.isErr()) return refuse(stream, caller.error);
      if (this.#isStopped) return refuse(stream, problem(503, "The console is stopping."));
      this.#server.handleUpgrade(request, stream, head, (socket) => this.#connect(socket, caller.value));
    } catch (error) {
      logFailure("Admitting an agent", error);
      refuse(stream, problem(503, "The console cannot admit agents just now. Its log has the cause."));
    }
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    for (const { socket } of this.#connected.values()) socket.drop();
    await this.#checks.stop();
  }

  #connect(socket: WebSocket, caller: Caller): void {
    const { url, authorization } = caller;
    const agent: Connected = { url, authorization, socket: new AgentSocket(socket), hasJoined: false };
    // The agent has given up on its earlier connection, even if no close has arrived.
    this.#connected.get(url)?.socket.drop();
    this.#connected.set(url, agent);
    const joining = this.#join(agent, caller).catch((error: unknown) => {
      logFailure("Adding an agent's node", error);
      agent.socket.drop();
    });
    socket.on("close", (code) => {
      if (this.#connected.get(url) !== agent) return;
      this.#connected.delete(url);
      if (code === SIGNED_OFF)
        joining.then(() => this.#signOff(url)).catch((error: unknown) => logFailure("Retiring an agent's node", error));
    });
  }

  async #join(agent: Connected, caller: Caller): Promise<void> {
    const find = (): ReturnType<typeof nodeOf> => nodeOf(this.#services, caller);
    const found = await ("node" in caller ? find() : this.#addInTurn(find));
    if (found.isErr()) return agent.socket.refuse(found.error.detail);
    const { id, app, name, url } = found.value;
    if (url !== agent.url) {
      agent.socket.tellOfTwin(app, name);
      return agent.socket.refuse(`The console watches this JVM through its Jolokia agent, as ${name}.`);
    }
    await this.#claim(id);
    agent.hasJoined = true;
    agent.socket.welcome(app, name);
  }

  /** Makes the nodes this console's to poll, beginning now. */
  #claimAll(nodeIds: number[], onLocked: Prisma.Sql): Promise<{ place: number }[]> {
    return this.#services.db.direct`
      WITH given AS (
        SELECT given.* FROM unnest(${nodeIds}::int[]) WITH ORDINALITY given(id, place)
        JOIN "NodeState" state ON "nodeId" = id FOR NO KEY UPDATE OF state ${onLocked})
      UPDATE "NodeState" SET "replicaId" = ${this.#replicaId}, "dueAt" = least("dueAt", now())
      FROM given WHERE "nodeId" = id RETURNING place::int`;
  }

  async #signOff(url: string): Promise<void> {
    const { db, changes } = this.#services;
    const app = await db.$transaction(async (tx) => {
      await lockConsole(tx);
      const node = await tx.node.findUnique({ where: { url } });
      if (node) await retireNode(tx, node, "It has signed off.");
      return node?.app;
    });
    if (app !== undefined) changes.publish({ app });
  }

  /** A connection outlasts the check that let it in, so it ends when its node is removed or its token stops being valid. */
  async #check(): Promise<void> {
    for (const { socket } of this.#connected.values()) socket.ping();
    const joined = [...this.#connected.values()].filter(({ hasJoined }) => hasJoined);
    if (joined.length === 0) return;
    const nodes = await this.#services.db.direct<{
      url: string;
      app: string;
    }>`SELECT url, app FROM "Node" WHERE url = ANY(${joined.map(({ url }) => url)})`;
    const appOf = new Map(nodes.map(({ url, app }) => [url, app]));
    for (const agents of groupBy(joined, ({ authorization = "" }) => authorization)) {
      const [{ authorization }] = agents;
      const actor = authorization === undefined ? undefined : await identifyAgent(this.#identify, authorization);
      for (const { url, socket } of agents) {
        const app = appOf.get(url);
        if (app === undefined) socket.refuse("Its node has been removed.");
        else if (authorization !== undefined && (!actor || whyDenied(actor, "registrar", app)))
          socket.refuse("Its token is no longer valid for its app.");
      }
    }
  }
}

/** The reason goes in a header, which is all that the agent's client reads of a refusal. */
function refuse(stream: Duplex, { status, detail }: Problem): void {
  const reason = detail.replaceAll(/[^ -~]/g, "?");
  stream.end(
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nBeandeck-Refusal: ${reason}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`,
  );
}
