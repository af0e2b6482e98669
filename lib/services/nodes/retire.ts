import type { Transaction } from "@/lib/base/db/client";
import type { Node } from "@/lib/base/db/generated/client";
import { formatDuration } from "@/lib/base/values/duration";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import { collectNow } from "@/lib/engine/collector/collector";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Settings } from "@/lib/engine/contracts/settings/settings";
import { findDeparted } from "@/lib/engine/fleet/departed";
import { removeNode } from "./node-store";
import { AUTOMATIC_ORIGINS } from "./origin";
import { keepHistory } from "./retired-nodes";

/** When no node of an app answers, the likelier cause is an outage, of the app or of the way to it. Its alerts must stay. */
const WHOLE_APP_MS = 86_400_000;

/** Registrations wait for the same lock, and a deployment brings many of both. */
const NODES_PER_TRANSACTION = 25;

/** Removes the nodes that came by themselves and are gone for good. */
export const retireNodes: Job = {
  name: "Retiring nodes",
  everyMs: 5_000,
  async run(services) {
    const { db, settings, changes } = services;
    const suspects = (await findGone(db, settings)).map(({ node }) => node.id);
    if (suspects.length === 0) return;
    // At the end of an outage, one node is polled first and makes all the others look gone.
    await collectNow(services, suspects);
    while (suspects.length > 0) {
      const some = suspects.splice(0, NODES_PER_TRANSACTION);
      await db.$transaction(async (tx) => {
        await lockConsole(tx);
        for (const { node, reason } of await findGone(tx, settings)) {
          if (some.includes(node.id)) await retireNode(tx, node, reason);
        }
      });
    }
    changes.publish({ app: null });
  },
};

/** Takes a node out of its app, which keeps its history. The caller holds the console's lock. */
export async function retireNode(tx: Transaction, node: Node, reason: string): Promise<void> {
  await keepHistory(tx, node.id);
  await recordChange(
    tx,
    { actor: THE_CONSOLE.email, kind: "node.retire", reason },
    await removeNode(tx, node, "Retire"),
  );
}

interface Gone {
  node: Node;
  reason: string;
}

async function findGone(tx: Transaction, settings: Settings): Promise<Gone[]> {
  const reasons = await findDeparted(tx);
  const departed = reasons.size > 0 ? await tx.node.findMany({ where: { id: { in: [...reasons.keys()] } } }) : [];
  const silent = (await findLongSilent(tx, settings)).filter(({ node }) => !reasons.has(node.id));
  return [...departed.map((node) => ({ node, reason: reasons.get(node.id) ?? "" })), ...silent];
}

async function findLongSilent(tx: Transaction, { retireAfterMs, pollMs }: Settings): Promise<Gone[]> {
  const silent = await tx.node.findMany({
    where: { origin: { in: AUTOMATIC_ORIGINS }, state: { missedPolls: { gte: Math.ceil(retireAfterMs / pollMs) } } },
    include: {
      state: { select: { missedPolls: true, answeredAt: true } },
      discovery: { select: { resolvedAt: true } },
    },
  });
  if (silent.length === 0) return [];
  const answering = await tx.node.findMany({
    where: { app: { in: silent.map(({ app }) => app) }, state: { problem: null, answeredAt: { not: null } } },
    select: { app: true },
  });

  const now = Date.now();
  return silent.flatMap(({ state, discovery, ...node }) => {
    const forMs = answering.some(({ app }) => app === node.app) ? retireAfterMs : Math.max(retireAfterMs, WHOLE_APP_MS);
    // A failed lookup says nothing of who is gone.
    const knownUntil = discovery ? discovery.resolvedAt?.getTime() : now;
    if (!state || knownUntil === undefined) return [];
    const goneMs = Math.min(
      state.missedPolls * pollMs,
      now - Number(state.answeredAt ?? node.createdAt),
      knownUntil - Number(node.announcedAt ?? node.createdAt),
    );
    return goneMs >= forMs ? [{ node, reason: `It has been gone for ${formatDuration(forMs)}.` }] : [];
  });
}
