import type { Transaction } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { formatDuration } from "@/lib/base/values/duration";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { OWNED_BY_APP } from "./rename";

/** An app that is scaled to zero, or runs once a month, must find its settings again however short the history is. */
const MIN_VACANT_MS = 35 * 86_400_000;

const TABLES = [...Object.keys(OWNED_BY_APP), "AlertRound"].map((table) => Prisma.raw(`"${table}"`));

/** Deletes the rows of apps that have had no node for a long time. Their audit rows stay. */
export async function pruneRemovedApps({ db, settings }: Services): Promise<void> {
  const vacantMs = Math.max(MIN_VACANT_MS, settings.retention.history);
  const longAgo = new Date(Date.now() - vacantMs);
  await noteVacancies(db);
  for (const { app } of await db.vacantApp.findMany({ where: { since: { lt: longAgo } } })) {
    await db.$transaction(async (tx) => {
      // Nodes are added under this lock, so none can join between the check and the deletion.
      await lockConsole(tx);
      await noteVacancies(tx);
      // A node that came and went between two rounds of housekeeping has left an audit entry.
      if (await tx.auditRow.findFirst({ where: { app, phase: "intent", at: { gt: longAgo } } })) return;
      if ((await tx.vacantApp.deleteMany({ where: { app, since: { lt: longAgo } } })).count === 0) return;
      for (const table of TABLES) await tx.$executeRaw`DELETE FROM ${table} WHERE app = ${app}`;
      const title = `Forget the app ${app}, which has had no node for ${formatDuration(vacantMs)}`;
      await recordChange(tx, { actor: THE_CONSOLE.email, kind: "app.forget" }, { app, title });
    });
  }
}

async function noteVacancies(tx: Transaction): Promise<void> {
  const withRows = Prisma.join(
    TABLES.map((table) => Prisma.sql`SELECT app FROM ${table}`),
    " UNION ",
  );
  const rows = await tx.$queryRaw<{ app: string }[]>`
    ${withRows} EXCEPT SELECT app FROM "Node" EXCEPT SELECT app FROM "Discovery" EXCEPT SELECT app FROM "Declared"`;
  await tx.vacantApp.deleteMany({ where: { app: { notIn: rows.map(({ app }) => app) } } });
  await tx.vacantApp.createMany({ data: rows.map(({ app }) => ({ app, since: new Date() })), skipDuplicates: true });
}
