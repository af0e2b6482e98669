import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { changeConsole, Why } from "../actions/console-change";
import type { Values } from "../actions/definition";
import { maySee } from "../auth/permission";
import { collectNow } from "../collector/collector";
import type { Transaction } from "../db/client";
import type { Node, NodeState } from "../db/generated/client";
import { endpoint, list } from "../http/endpoint";
import { fieldProblem, type Problem, problem } from "../http/problem";
import type { Services } from "../services";
import { Name } from "../values/text";
import { AddressInput, blankAddress, mergeAddress } from "./address-input";
import { healthOf, NodeHealth } from "./app-endpoints";
import type { StoredAddress } from "./connect";
import { ConnectionTest, testConnection } from "./connection-test";
import { WatchedNode } from "./watched-node";

const NodeView = NodeHealth.extend({
  id: z.string(),
  app: z.string(),
  url: z.string(),
  user: z.string().nullable(),
  hasPassword: z.boolean(),
});
export type NodeView = z.infer<typeof NodeView>;

const NewNode = AddressInput.extend({
  app: Name,
  node: Name.optional().describe("By default, the host and port"),
  ...Why,
});

type NodeRow = Node & { state: NodeState | null };
const withState = { state: true } as const;

export const nodeEndpoints = [
  endpoint({
    route: "GET /nodes",
    summary: "List every node with its address",
    role: "viewer",
    keepsToApps: true,
    response: list(NodeView),
    handle: async ({ services, actor }) => {
      const rows = await services.db.node.findMany({ include: withState, orderBy: [{ app: "asc" }, { name: "asc" }] });
      return ok({ items: rows.filter((row) => maySee(actor, row)).map((row) => toView(services, row)) });
    },
  }),
  endpoint({
    route: "POST /connection-tests",
    summary: "Try an address without storing it. With a node's id, that node's credentials fill what is left out",
    role: "admin",
    body: AddressInput.extend({ id: z.string().optional() }),
    response: ConnectionTest,
    handle: ({ services, body }) =>
      (body.id === undefined ? okAsync<StoredAddress, Problem>(blankAddress(body.url)) : findNode(services.db, body.id))
        .andThen((stored) => mergeAddress(services.vault, body, stored))
        .map((address) => testConnection(services, address)),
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
        mergeAddress(services.vault, body, blankAddress(body.url))
          .map((address) => ({ ...address, app: body.app, name: body.node ?? new URL(body.url).host }))
          .asyncAndThen((data) => unlessTaken(tx, data))
          .map(async (data) => {
            const node = await tx.node.create({ data: { ...data, state: { create: {} } } });
            return { title: `Add the node ${node.name}`, app: node.app, after: audited(node), value: node };
          }),
      ).andThen((node) => polled(services, node)),
  }),
  endpoint({
    route: "PATCH /nodes/{id}",
    summary: "Edit a node, which keeps its history",
    role: "admin",
    body: NewNode.partial(),
    response: NodeView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "node.edit", reason: body.reason }, (tx) =>
        findNode(tx, params.id).andThen((before) =>
          mergeAddress(services.vault, body, before)
            .map((address) => ({
              ...address,
              id: before.id,
              app: body.app ?? before.app,
              name: body.node ?? before.name,
            }))
            .asyncAndThen((data) => unlessTaken(tx, data))
            .map(async ({ id, ...data }) => {
              // Dropping the lease makes a poll of the old address, still under way, store nothing.
              const state = { update: { lease: null, leaseUntil: null } };
              const node = await tx.node.update({ where: { id }, data: { ...data, state } });
              const after = { ...audited(node), ...(body.password ? { password: "replaced" } : {}) };
              return {
                title: `Edit the node ${before.name}`,
                app: node.app,
                before: audited(before),
                after,
                value: node,
              };
            }),
        ),
      ).andThen((node) => polled(services, node)),
  }),
  endpoint({
    route: "DELETE /nodes/{id}",
    summary: "Stop watching a node, and drop its history",
    role: "admin",
    body: z.strictObject(Why),
    response: NodeView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "node.remove", reason: body.reason }, (tx) =>
        findNode(tx, params.id).map(async (node) => {
          await tx.node.delete({ where: { id: node.id } });
          return {
            title: `Remove the node ${node.name}`,
            app: node.app,
            before: audited(node),
            value: toView(services, node),
          };
        }),
      ),
  }),
] as const;

function findNode(tx: Transaction, id: string): ResultAsync<NodeRow, Problem> {
  const found = /^\d{1,9}$/.test(id)
    ? tx.node.findUnique({ where: { id: Number(id) }, include: withState })
    : Promise.resolve(null);
  return ResultAsync.fromSafePromise(found).andThen((node) =>
    node ? ok(node) : err(problem(404, "There is no such node.")),
  );
}

function unlessTaken<Data extends Pick<Node, "app" | "name" | "url"> & { id?: number }>(
  tx: Transaction,
  data: Data,
): ResultAsync<Data, Problem> {
  const { id, app, name, url } = data;
  const twin = tx.node.findFirst({ where: { id: { not: id }, OR: [{ url }, { app, name }] } });
  return ResultAsync.fromSafePromise(twin).andThen((other): Result<Data, Problem> => {
    if (!other) return ok(data);
    return other.url === url
      ? err(fieldProblem(409, "url", `is watched already, as ${other.name} in ${other.app}`))
      : err(fieldProblem(409, "node", `is the name of another node in ${app}`));
  });
}

function polled(services: Services, { id }: Node): ResultAsync<NodeView, Problem> {
  return ResultAsync.fromSafePromise(collectNow(services, [id]))
    .andThen(() => findNode(services.db, String(id)))
    .map((row) => toView(services, row));
}

function audited({ app, name, url, user }: Node): Values {
  return { app, node: name, url, user };
}

function toView({ settings }: Services, row: NodeRow): NodeView {
  const { id, app, url, user, sealedPassword } = row;
  const health = healthOf(new WatchedNode(row, settings.pollMs, Date.now()));
  return { ...health, id: String(id), app, url, user, hasPassword: sealedPassword !== null };
}
