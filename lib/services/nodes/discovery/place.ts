import type { Transaction } from "@/lib/base/db/client";
import type { Discovery, Node } from "@/lib/base/db/generated/client";
import type { Vault } from "@/lib/base/vault";
import { recordChange } from "@/lib/engine/audit/console-change";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Address } from "@/lib/engine/fleet/connect";
import { writeNode } from "../node-store";
import { retireNode } from "../retire";
import { type Listed, serviceName } from "./lookup";

/** Gives each agent that DNS lists a node. Answers the names of those for which another node stood in the way. */
export async function placeAll(
  tx: Transaction,
  vault: Vault,
  { id: discoveryId, app, name: discovery }: Discovery,
  access: Address,
  agents: Listed[],
  now: Date,
): Promise<string[]> {
  // Nodes are reached by their IP address, which their certificates will not have.
  const serverName = access.serverName ?? (access.url.startsWith("https:") ? serviceName(access.url) : null);
  const author = { actor: THE_CONSOLE.email, kind: "node.discover", reason: `The discovery ${discovery} lists it.` };
  const listed: number[] = [];
  const passedOver: string[] = [];
  const displaced = new Map<number, { node: Node; by: string }>();

  for (const { name, url } of agents) {
    const near = await tx.node.findMany({
      where: { OR: [{ url }, { app, name }, { discoveryId, name }] },
      include: { discovery: { select: { resolvedAt: true } } },
    });
    const own = near.find((node) => node.discoveryId === discoveryId && node.name === name);
    const others = near.filter((node) => node !== own);
    // A pod's address is soon given to another. Only a node that DNS no longer lists there makes way.
    const makesWay = (node: (typeof near)[number]): boolean =>
      node.url === url &&
      !listed.includes(node.id) &&
      (node.discoveryId === discoveryId || Number(node.discovery?.resolvedAt) > Number(node.announcedAt));
    if (!others.every(makesWay)) {
      passedOver.push(name);
      if (own) listed.push(own.id);
      continue;
    }
    for (const node of others) {
      // It may be listed further on, with a new address, so for now it only frees the old one.
      displaced.set(node.id, { node, by: name });
      await tx.node.update({ where: { id: node.id }, data: { url: `displaced:${node.id}` } });
    }

    const before = own ? (displaced.get(own.id)?.node ?? own) : null;
    const draft = { app, name, origin: "discovered" as const, discoveryId, address: { ...access, url, serverName } };
    const { changed, value, ...change } = await writeNode(tx, vault, draft, before);
    if (changed) await recordChange(tx, author, change);
    listed.push(value.id);
    displaced.delete(value.id);
  }

  for (const { node, by } of displaced.values()) await retireNode(tx, node, `Its address now belongs to ${by}.`);
  await tx.node.updateMany({ where: { id: { in: listed } }, data: { announcedAt: now } });
  return passedOver;
}
