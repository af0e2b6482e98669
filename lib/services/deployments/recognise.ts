import type { Transaction } from "@/lib/base/db/client";
import { lockConsole } from "@/lib/engine/audit/console-change";
import type { Job } from "@/lib/engine/contracts/job";

const MINUTE_MS = 60_000;
/** JVMs that are replaced more slowly than this come and go one by one. */
const LONGEST_ROLLOUT_MS = 120 * MINUTE_MS;
/** How long before the first new JVM an old one may have ended. */
const LONGEST_PAUSE_MS = 10 * MINUTE_MS;
/** A JVM that has missed fewer polls may only be slow. */
const ENDED_AFTER_POLLS = 3;

/** One JVM, by the console's clock. */
interface Run {
  startedAt: number;
  endedAt?: number | undefined;
}

interface Rollout {
  startedAt: number;
  endedAt: number;
  replaced: number;
}

/** Finds that every JVM of an app has been replaced since its last deployment ended. */
export function findRollout(runs: Run[], lastEndedAt: number): Rollout | undefined {
  const starts = runs.filter(({ endedAt }) => endedAt === undefined).map(({ startedAt }) => startedAt);
  const firstStart = Math.min(...starts);
  if (starts.length === 0 || firstStart <= lastEndedAt) return undefined;
  const since = Math.max(lastEndedAt, firstStart - LONGEST_PAUSE_MS);
  const old = runs.flatMap(({ startedAt, endedAt = 0 }) =>
    startedAt < firstStart && endedAt > since ? [{ startedAt, endedAt }] : [],
  );
  if (old.length === 0) return undefined;
  const ends = old.map(({ endedAt }) => endedAt);
  const firstEnd = Math.min(...ends);
  // After scaling down, the JVMs that are left started with those that ended, rather than to replace them.
  if (firstStart - Math.max(...old.map(({ startedAt }) => startedAt)) <= firstEnd - firstStart) return undefined;
  return { startedAt: Math.min(firstStart, firstEnd), endedAt: Math.max(...starts, ...ends), replaced: old.length };
}

export const recogniseDeployments: Job = {
  name: "Recognising deployments",
  everyMs: 10_000,
  async run({ db, changes }) {
    const since = new Date(Date.now() - LONGEST_ROLLOUT_MS);
    const renewed = await db.$queryRaw<{ app: string }[]>`
      SELECT app FROM "Node" node JOIN "NodeState" ON "nodeId" = id
      WHERE "answeredAt" IS NOT NULL AND "missedPolls" < ${ENDED_AFTER_POLLS}
      GROUP BY app
      HAVING min(coalesce("instanceSince", "createdAt"))
        > greatest(${since}::timestamptz, (SELECT max("endedAt") FROM "Deployment" WHERE app = node.app))`;
    for (const { app } of renewed) {
      if (!(await rolloutOf(db, app))) continue;
      // Again under the lock, so that two consoles record it once.
      await db.$transaction(async (tx) => {
        await lockConsole(tx);
        const rollout = await rolloutOf(tx, app);
        if (!rollout) return;
        const { startedAt, endedAt, replaced } = rollout;
        await tx.deployment.create({
          data: { app, startedAt: new Date(startedAt), endedAt: new Date(endedAt), replaced },
        });
      });
      changes.publish({ app });
    }
    await db.endedJvm.deleteMany({ where: { endedAt: { lt: new Date(since.getTime() - LONGEST_PAUSE_MS) } } });
  },
};

async function rolloutOf(tx: Transaction, app: string): Promise<Rollout | undefined> {
  const last = await tx.deployment.findFirst({ where: { app }, orderBy: { endedAt: "desc" } });
  const runs = await tx.$queryRaw<{ startedAt: Date; endedAt: Date | null }[]>`
    SELECT "startedAt", "endedAt" FROM "EndedJvm" WHERE app = ${app}
    UNION ALL
    SELECT coalesce("instanceSince", "createdAt"), CASE WHEN "missedPolls" >= ${ENDED_AFTER_POLLS} THEN "answeredAt" END
    FROM "Node" JOIN "NodeState" ON "nodeId" = id
    WHERE app = ${app} AND "answeredAt" >= coalesce("instanceSince", "createdAt")`;
  return findRollout(
    runs.map(({ startedAt, endedAt }) => ({ startedAt: startedAt.getTime(), endedAt: endedAt?.getTime() })),
    last?.endedAt.getTime() ?? 0,
  );
}
