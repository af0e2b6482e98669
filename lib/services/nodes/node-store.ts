import { err, ok, type Result, ResultAsync } from "neverthrow";
import type { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Node } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { Name } from "@/lib/base/values/text";
import type { Vault } from "@/lib/base/vault";
import type { ConsoleChange } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { type Address, encryptAddress } from "@/lib/engine/fleet/connect";
import { AddressInput, wholeAddress } from "./address-input";
import { auditedAddress, changedSecrets, isSameAddress } from "./address-view";
import type { Origin } from "./origin";
import { followNode } from "./rename";
import { dropHistory, revive } from "./retired-nodes";

// Every write to a node. The caller holds the console's lock, and records the change that comes back.

export const NodeInput = AddressInput.extend({
  app: Name,
  node: Name.optional().describe("By default, the host and port"),
});
export type NodeInput = z.output<typeof NodeInput>;

export interface NodeDraft {
  app: string;
  name: string;
  origin: Origin;
  address: Address;
  discoveryId?: number;
  readOnly?: boolean;
}

/** With `changed` false nothing was written, and there is nothing for the audit log. */
export type Stored<Row> = ConsoleChange<Row> & { changed: boolean };

/** Adds a node, or makes the one of that app and name just what the input says. */
export function storeNode(
  tx: Transaction,
  vault: Vault,
  input: NodeInput,
  origin: Origin,
): ResultAsync<Stored<Node>, Problem> {
  return draftOf(input, origin).asyncAndThen((draft) =>
    ResultAsync.fromSafePromise(tx.node.findFirst({ where: { app: draft.app, name: draft.name } })).andThen((before) =>
      saveNode(tx, vault, draft, before),
    ),
  );
}

export function draftOf(input: NodeInput, origin: Origin): Result<NodeDraft, Problem> {
  const name = input.node ?? new URL(input.url).host;
  return wholeAddress(input).map((address) => ({ app: input.app, name, origin, address }));
}

/** Adds a node or, given one, changes it. It refuses an address or a name that another node has. */
export function saveNode(
  tx: Transaction,
  vault: Vault,
  draft: NodeDraft,
  before: Node | null,
): ResultAsync<Stored<Node>, Problem> {
  const { app, name, address } = draft;
  const twin = tx.node.findFirst({ where: { id: { not: before?.id }, OR: [{ url: address.url }, { app, name }] } });
  return ResultAsync.fromSafePromise(twin)
    .andThen((other): Result<void, Problem> => {
      if (!other) return ok();
      return other.url === address.url
        ? err(fieldProblem(409, "url", `is watched already, as ${other.name} in ${other.app}`))
        : err(fieldProblem(409, "node", `is the name of another node in ${app}`));
    })
    .map(() => writeNode(tx, vault, draft, before));
}

/** For a caller that has seen to it that the name and the address are free. */
export async function writeNode(
  tx: Transaction,
  vault: Vault,
  { address, discoveryId, readOnly = false, ...identity }: NodeDraft,
  before: Node | null,
): Promise<Stored<Node>> {
  const { app, name, origin } = identity;
  const data = { ...identity, ...encryptAddress(vault, address), discoveryId: discoveryId ?? null, readOnly };
  if (!before) {
    const node = await tx.node.create({ data: { ...data, state: { create: {} }, ...(await revive(tx, identity)) } });
    return { changed: true, title: `Add the node ${name}`, app, after: audited(node), value: node };
  }
  const edit = { title: `Edit the node ${before.name}`, app, before: audited(before) };
  const same = before.app === app && before.name === name && before.origin === origin;
  if (same && before.discoveryId === data.discoveryId && isSameAddress(vault, before, address)) {
    return { ...edit, changed: false, after: edit.before, value: before };
  }
  await followNode(tx, before, identity);
  // Dropping the lease makes a poll of the old address, still under way, store nothing.
  const state = { update: { lease: null, leaseUntil: null, missedPolls: 0 } };
  const node = await tx.node.update({ where: { id: before.id }, data: { ...data, state } });
  return {
    ...edit,
    changed: true,
    after: { ...audited(node), ...changedSecrets(vault, before, address) },
    value: node,
  };
}

export async function removeNode(
  tx: Transaction,
  node: Node,
  verb: "Remove" | "Retire" = "Remove",
): Promise<ConsoleChange<Node>> {
  await tx.node.delete({ where: { id: node.id } });
  if (verb === "Remove") await dropHistory(tx, node.app, [node.id]);
  return { title: `${verb} the node ${node.name}`, app: node.app, before: audited(node), value: node };
}

function audited(node: Node): Values {
  const { app, name, origin } = node;
  return { app, node: name, ...auditedAddress(node), origin };
}
