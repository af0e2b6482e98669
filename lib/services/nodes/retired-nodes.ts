import type { Transaction } from "@/lib/base/db/client";
import type { Node, Prisma } from "@/lib/base/db/generated/client";

/** Nodes that leave together are retired over some time, and each must still count the others. */
const LEFT_TOGETHER_MS = 60_000;

/** Call it before the node's row is deleted. A node that never answered has no history to keep. */
export async function keepHistory(tx: Transaction, id: number): Promise<void> {
  const node = await tx.node.findUnique({
    where: { id },
    include: { state: { omit: { readings: true, sharedFrames: true } } },
  });
  if (!node?.state?.answeredAt) return;
  const { app, name, createdAt: joinedAt, instanceSince } = node;
  const { answeredAt, version, shippedAt } = node.state;
  const retiredAt = new Date();
  const lately = { answeredAt: { gte: new Date(retiredAt.getTime() - LEFT_TOGETHER_MS) } };
  const nodesBefore = await tx.node.count({
    where: { app, state: { OR: [{ problem: null, answeredAt: { not: null } }, lately] } },
  });
  await tx.retiredNode.create({
    data: { id, app, name, joinedAt, answeredAt, retiredAt, nodesBefore, version, shippedAt },
  });
  const startedAt = instanceSince ?? joinedAt;
  if (answeredAt >= startedAt) await tx.endedJvm.create({ data: { app, startedAt, endedAt: answeredAt } });
}

type Revived = Pick<Prisma.NodeUncheckedCreateInput, "id" | "createdAt" | "instanceSince" | "state">;

/** What makes a new node the retired one of the same name again, so that a restart does not split its history. */
export async function revive(tx: Transaction, { app, name }: Pick<Node, "app" | "name">): Promise<Revived | undefined> {
  const retired = await tx.retiredNode.findFirst({ where: { app, name }, orderBy: { retiredAt: "desc" } });
  if (!retired) return undefined;
  const { id, joinedAt, answeredAt, version, shippedAt } = await tx.retiredNode.delete({ where: { id: retired.id } });
  // Consoles remember the old JVM's readings under its last version, and what its polls learnt under the next.
  return {
    id,
    createdAt: joinedAt,
    instanceSince: new Date(),
    state: { create: { version: version + 2, answeredAt, shippedAt } },
  };
}

/** For nodes that somebody has just removed on purpose. The app is then meant to be smaller, so no capacity is lost. */
export async function dropHistory(tx: Transaction, app: string, ids: number[]): Promise<void> {
  await tx.sample.deleteMany({ where: { nodeId: { in: ids } } });
  await tx.retiredNode.updateMany({ where: { app, nodesBefore: { gt: 0 } }, data: { nodesBefore: 0 } });
}
