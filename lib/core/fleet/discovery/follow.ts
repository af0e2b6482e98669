import { lockConsole, recordChange } from "../../actions/console-change";
import { THE_CONSOLE } from "../../auth/permission";
import type { Vault } from "../../auth/vault";
import type { Transaction } from "../../db/client";
import type { Discovery, Node } from "../../db/generated/client";
import type { Job } from "../../feature";
import type { Services } from "../../services";
import { listed } from "../../values/words";
import { type Address, openAddress } from "../connect";
import { writeNode } from "../node-store";
import { retireNode } from "../retire";
import { type Listed, lookUp, serviceName } from "./lookup";

const POLLS_PER_LOOKUP = 3;

/** Keeps each discovery's nodes in step with DNS. It adds and moves nodes; one that is missing is left to retire. */
export const discovering: Job = {
  name: "Discovering nodes",
  everyMs: 1_000,
  async run(services) {
    const now = Date.now();
    // Moving the time is the claim: of several consoles, one finds it still due.
    const claimed = await services.db.discovery.updateManyAndReturn({
      where: { dueAt: { lte: new Date(now) } },
      data: { dueAt: new Date(now + POLLS_PER_LOOKUP * services.settings.pollMs) },
    });
    await Promise.all(claimed.map((discovery) => follow(services, discovery)));
  },
};

export async function follow({ db, vault, changes }: Services, discovery: Discovery): Promise<void> {
  const { id, revision, url, app } = discovery;
  const access = openAddress(vault, discovery).mapErr((cause) => `${cause} Edit the discovery and enter it again.`);
  const answer = await lookUp(discovery);
  const found = access.andThen((address) => answer.map((agents) => ({ address, agents })));

  await db.$transaction(async (tx) => {
    await lockConsole(tx);
    if (!(await tx.discovery.findUnique({ where: { id, revision } }))) return;
    if (found.isErr()) {
      await tx.discovery.update({ where: { id }, data: { resolvedAt: null, problem: found.error } });
      return;
    }
    const { address, agents } = found.value;
    const resolvedAt = new Date();
    const passedOver = await placeAll(tx, vault, discovery, address, agents, resolvedAt);
    const problem =
      agents.length === 0
        ? `${new URL(url).hostname} has no records. The service has no ready pods, or this is not its full name.`
        : passedOver.length > 0
          ? `Other nodes have the name or the address of ${listed(passedOver)}.`
          : null;
    await tx.discovery.update({ where: { id }, data: { resolvedAt, problem } });
  });
  changes.publish({ app });
}

/** Answers the names of those that could not be given a node. */
async function placeAll(
  tx: Transaction,
  vault: Vault,
  discovery: Discovery,
  access: Address,
  agents: Listed[],
  now: Date,
): Promise<string[]> {
  const { id: discoveryId, app } = discovery;
  // Nodes are reached by their IP address, which their certificates will not have.
  const serverName = access.serverName ?? (access.url.startsWith("https:") ? serviceName(access.url) : null);
  const author = { actor: THE_CONSOLE.email, kind: "node.discover", reason: `The discovery ${discovery.name} lists it.` };
  const placed: number[] = [];
  const passedOver: string[] = [];

  for (const { name, url } of agents) {
    const near = await tx.node.findMany({
      where: { OR: [{ url }, { app, name }, { discoveryId, name }] },
      include: { discovery: { select: { resolvedAt: true } } },
    });
    const own = near.find((node) => node.discoveryId === discoveryId && node.name === name) ?? null;
    const others = near.filter((node) => node !== own);
    const yields = (node: (typeof near)[number]): boolean =>
      node.url === url &&
      !placed.includes(node.id) &&
      (node.discoveryId === discoveryId || Number(node.discovery?.resolvedAt) > Number(node.announcedAt));
    if (!others.every(yields)) {
      passedOver.push(name);
      // DNS still lists it, so it must not retire.
      if (own) placed.push(own.id);
      continue;
    }
    for (const other of others) await makeWay(tx, other, name, other.discoveryId === discoveryId ? agents : []);

    const draft = { app, name, origin: "discovered" as const, discoveryId, address: { ...access, url, serverName } };
    const { changed, value, ...change } = await writeNode(tx, vault, draft, own);
    if (changed) await recordChange(tx, author, change);
    placed.push(value.id);
  }
  await tx.node.updateMany({ where: { id: { in: placed } }, data: { announcedAt: now } });
  return passedOver;
}

/** Pods are given each other's addresses. One that is listed elsewhere steps aside until its own turn, and keeps its history. */
async function makeWay(tx: Transaction, node: Node, successor: string, agents: Listed[]): Promise<void> {
  if (!agents.some(({ name, url }) => name === node.name && url !== node.url)) {
    return retireNode(tx, node, `Its address now belongs to ${successor}.`);
  }
  // Its secrets are sealed for the address as it was, and so are sent nowhere meanwhile.
  await tx.node.update({ where: { id: node.id }, data: { url: `${node.url}#${node.id}` } });
}
