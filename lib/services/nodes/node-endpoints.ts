import { err, ok, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Node } from "@/lib/base/db/generated/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { dialsIn } from "@/lib/base/jolokia/address";
import { Jvm } from "@/lib/base/jolokia/jvm";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { collectNow } from "@/lib/engine/collector/collector";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { maySee } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { POLL_STATE, type PolledNode, WatchedNode } from "@/lib/engine/readings/watched-node";
import { AddressInput, editedAddress, wholeAddress } from "./address-input";
import { AddressView, viewOfAddress } from "./address-view";
import { healthOf, NodeHealth } from "./app-endpoints";
import { ConnectionTest, testConnection } from "./connection-test";
import { draftOf, NodeInput, removeNode, saveNode } from "./node-store";
import { Origin, unlessConfigured } from "./origin";
import { checkMove } from "./rename";

const NodeView = NodeHealth.extend({
  id: z.string(),
  app: z.string(),
  origin: Origin,
  readOnly: z.boolean().optional().describe("Its agent dials in, and has said that it refuses every action"),
  ...AddressView.shape,
});
export type NodeView = z.infer<typeof NodeView>;

const NewNode = NodeInput.extend(AuditReason);

type NodeRow = Node & PolledNode;
const withState = { state: POLL_STATE } as const;

export const nodeEndpoints = [
  endpoint({
    route: "GET /nodes",
    summary: "List every node with its address",
    role: "viewer",
    shared: true,
    keepsToApps: true,
    response: list(NodeView).extend({
      retireAfterMs: z
        .number()
        .describe("How long a registered or discovered node may be unreachable before it is removed"),
    }),
    handle: async ({ services, actor }) => {
      const rows = await services.db.node.findMany({ include: withState, orderBy: [{ app: "asc" }, { name: "asc" }] });
      const items = rows.filter((row) => maySee(actor, row)).map((row) => toView(services, row));
      return ok({ items, retireAfterMs: services.settings.retireAfterMs });
    },
  }),
  endpoint({
    route: "POST /connection-tests",
    summary: "Try an address without storing it. With a node's id, that node's credentials fill what is left out",
    role: "admin",
    body: AddressInput.extend({ id: z.string().optional() }),
    response: ConnectionTest,
    handle: async ({ services: { db, vault, probes }, body }) => {
      const address =
        body.id === undefined
          ? wholeAddress(body)
          : await findNode(db, body.id).andThen((stored) => editedAddress(vault, body, stored));
      return address.asyncMap((whole) => testConnection(new Jvm(whole), probes));
    },
  }),
  endpoint({
    route: "POST /nodes",
    summary: "Add a JVM by its Jolokia address. One that does not answer yet is added too, and the reply says why",
    role: "admin",
    status: 201,
    body: NewNode,
    response: NodeView,
    handle: ({ services, actor, body }) =>
      changeConsole(services, { actor, kind: "node.add", reason: body.reason }, (tx) =>
        draftOf(body, "admin").asyncAndThen((draft) => saveNode(tx, services.vault, draft, null)),
      ).andThen((node) => polled(services, node)),
  }),
  endpoint({
    route: "PATCH /nodes/{id}",
    summary:
      "Edit a node, which keeps its history. A node that registered itself is no longer updated by its registrations",
    role: "admin",
    body: NewNode.partial(),
    response: NodeView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "node.edit", reason: body.reason }, (tx) =>
        findNode(tx, params.id)
          .andThen(unlessConfigured)
          .andThen(unlessDiscovered)
          .andThen((node) =>
            dialsIn(node)
              ? err(problem(409, `${node.name} dials in. Its app and name are set on its agent.`))
              : ok(node),
          )
          .andThrough((before) => new ResultAsync(checkMove(tx, before, body.app)))
          .andThen((before) =>
            editedAddress(services.vault, body, before).asyncAndThen((address) => {
              const { app = before.app, node: name = before.name } = body;
              return saveNode(tx, services.vault, { app, name, origin: "admin", address }, before);
            }),
          ),
      ).andThen((node) => polled(services, node)),
  }),
  endpoint({
    route: "DELETE /nodes/{id}",
    summary: "Stop watching a node, and drop its history",
    role: "admin",
    body: z.strictObject(AuditReason),
    response: NodeView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "node.remove", reason: body.reason }, (tx) =>
        findNode(tx, params.id)
          .andThen(unlessConfigured)
          .map(async (node) => ({ ...(await removeNode(tx, node)), value: toView(services, node) })),
      ),
  }),
] as const;

export function findNode(tx: Transaction, id: string): ResultAsync<NodeRow, Problem> {
  return findById("node", id, (where) => tx.node.findUnique({ where, include: withState }));
}

export function findById<Row>(
  what: string,
  id: string,
  find: (where: { id: number }) => Promise<Row | null>,
): ResultAsync<Row, Problem> {
  const found = /^\d{1,9}$/.test(id) ? find({ id: Number(id) }) : Promise.resolve(null);
  return ResultAsync.fromSafePromise(found).andThen((row) =>
    row ? ok(row) : err(problem(404, `There is no such ${what}.`)),
  );
}

function unlessDiscovered(node: NodeRow): Result<NodeRow, Problem> {
  return node.origin === "discovered"
    ? err(problem(409, `${node.name} follows DNS. Edit its discovery instead.`))
    : ok(node);
}

function polled(services: Services, { id }: Node): ResultAsync<NodeView, Problem> {
  return ResultAsync.fromSafePromise(collectNow(services, [id]))
    .andThen(() => findNode(services.db, String(id)))
    .map((row) => toView(services, row));
}

export function toView({ settings }: Services, row: NodeRow): NodeView {
  const health = healthOf(new WatchedNode(row, {}, settings.pollMs, Date.now()));
  return {
    ...health,
    id: String(row.id),
    app: row.app,
    origin: row.origin,
    readOnly: row.readOnly || undefined,
    ...viewOfAddress(row),
  };
}
