import type { Transaction } from "@/lib/base/db/client";
import type { Discovery, Node } from "@/lib/base/db/generated/client";
import { ANOTHER_JVM } from "@/lib/base/jolokia/jvm";
import type { Vault } from "@/lib/base/vault";
import { recordChange } from "@/lib/engine/audit/console-change";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Address } from "@/lib/engine/fleet/connect";
import { setInstance } from "@/lib/engine/fleet/instance";
import { writeNode } from "../node-store";
import { isSelfRegistered } from "../origin";
import { retireNode } from "../retire";
import { type Listed, serviceName } from "./lookup";

/** How long DNS may go on listing a pod that has ended. CoreDNS keeps an answer for up to 30 seconds. */
const STALE_DNS_MS = 30_000;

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
      include: { discovery: { select: { resolvedAt: true } }, state: { select: { problem: true, answeredAt: true } } },
    });
    const own = near.find((node) => node.discoveryId === discoveryId && node.name === name);
    const others = near.filter((node) => node !== own);
    // A pod's address is soon given to another. A node makes way if DNS no longer lists it there, or if it
    // had registered with another app and has stopped answering.
    const makesWay = (node: (typeof near)[number]): boolean =>
      node.url === url &&
      !listed.includes(node.id) &&
      (node.discoveryId === discoveryId ||
        Number(node.discovery?.resolvedAt) > Number(node.announcedAt) ||
        (isSelfRegistered(node) && node.app !== app && Boolean(node.state?.problem)));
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
    // DNS vouches for a new JVM by giving a new address, or by listing the old one after the old JVM has surely left it.
    const hasRestarted =
      own?.state?.problem === ANOTHER_JVM && now.getTime() - Number(own.state.answeredAt) >= STALE_DNS_MS;
    if (before && (before.url !== url || hasRestarted)) await setInstance(tx, value, null);
    listed.push(value.id);
    displaced.delete(value.id);
  }

  for (const { node, by } of displaced.values()) await retireNode(tx, node, `Its address now belongs to ${by}.`);
  await tx.node.updateMany({ where: { id: { in: listed } }, data: { announcedAt: now } });
  return passedOver;
}
