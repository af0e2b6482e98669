import type { Database } from "@/lib/base/db/client";
import { distinct } from "@/lib/base/values/collections";

/** A chart can tell no more lines apart, and a month of deployments may have had thousands of pods. */
const MAX_RETIRED_NAMES = 12;
/** Bounds the work of one chart, and the length of a query to a remote store. */
export const MAX_RETIRED_READ = 20_000;

/** The line of a chart on which a node's samples are drawn. */
export interface NodeLine {
  name: string;
  retired: boolean;
  joinedAt: Date;
}

interface Retired {
  id: number;
  name: string;
  joinedAt: Date;
  answeredAt: Date;
}

/** The line of each node that the app has had since `from`, by node id. Undefined if there is no such app. */
export async function linesOfApp(
  db: Database,
  app: string,
  from: number,
): Promise<{ lines: Map<number, NodeLine>; isComplete: boolean } | undefined> {
  // In this order, a node that retires in between is found twice rather than not at all.
  const present = await db.node.findMany({
    where: { app },
    select: { id: true, name: true, createdAt: true },
    orderBy: { name: "asc" },
  });
  const retired = await db.retiredNode.findMany({
    where: { app, retiredAt: { gte: new Date(from) } },
    select: { id: true, name: true, joinedAt: true, answeredAt: true },
    orderBy: { retiredAt: "desc" },
    take: MAX_RETIRED_READ,
  });
  if (present.length + retired.length === 0 && !(await db.retiredNode.findFirst({ where: { app } }))) return undefined;
  const lines = new Map<number, NodeLine>(
    present.map(({ id, name, createdAt }) => [id, { name, retired: false, joinedAt: createdAt }]),
  );
  const isFew = distinct(retired.map(({ name }) => name)).length <= MAX_RETIRED_NAMES;
  for (const { id, name, joinedAt } of isFew ? retired : shareLines(retired))
    lines.set(id, { name, retired: true, joinedAt });
  return { lines, isComplete: retired.length < MAX_RETIRED_READ };
}

/** Nodes that never ran at the same time share a line, so a sum over the lines is still the app's total. */
function shareLines(retired: Retired[]): Omit<Retired, "answeredAt">[] {
  const busyUntil: Date[] = [];
  return retired
    .toSorted((one, other) => Number(one.joinedAt) - Number(other.joinedAt))
    .map(({ id, joinedAt, answeredAt }) => {
      const free = busyUntil.findIndex((until) => until < joinedAt);
      const line = free < 0 ? busyUntil.length : free;
      busyUntil[line] = answeredAt;
      return { id, joinedAt, name: `retired nodes ${line + 1}` };
    });
}

/** Forgets the retired nodes and the deployments that no chart can show any more. */
export async function forgetBefore(db: Database, time: number): Promise<void> {
  await db.retiredNode.deleteMany({ where: { archived: true, retiredAt: { lt: new Date(time) } } });
  await db.deployment.deleteMany({ where: { endedAt: { lt: new Date(time) } } });
}
