import type { Transaction } from "@/lib/base/db/client";
import type { AuditRow, FormerAppName, Prisma } from "@/lib/base/db/generated/client";

// Audit rows are never changed, so those of a renamed app keep its former name. These functions bridge that.

/** The rows that were written under one name. `last` is undefined for the name that an app has now. */
interface Span {
  name: string;
  after: bigint;
  last: bigint | undefined;
}

export async function recordRename(tx: Transaction, from: string, to: string): Promise<void> {
  const newest = await tx.auditRow.aggregate({ _max: { id: true } });
  await tx.formerAppName.updateMany({ where: { app: from }, data: { app: to } });
  await tx.formerAppName.create({ data: { name: from, app: to, lastAuditRow: newest._max.id ?? 0n } });
}

/** The name that an app goes by now. It is the same name, unless that was given up and no app has taken it since. */
export async function currentAppName(tx: Transaction, name: string): Promise<string> {
  const former = await tx.formerAppName.findFirst({ where: { name }, orderBy: { id: "desc" } });
  return former && (await tx.node.count({ where: { app: name } })) === 0 ? former.app : name;
}

/** Returns a function that gives the current name of a row's app. */
export async function appNamer(tx: Transaction): Promise<(row: Pick<AuditRow, "id" | "app">) => string | null> {
  const names = await formerNames(tx);
  return ({ id, app }) => names.find(({ name, lastAuditRow }) => name === app && id <= lastAuditRow)?.app ?? app;
}

export async function rowsOfApps(tx: Transaction, apps: string[]): Promise<Prisma.AuditRowWhereInput> {
  return {
    OR: (await spansOf(tx, apps)).map(({ name, after, last }) => ({ app: name, id: { gt: after, lte: last } })),
  };
}

export async function spansOf(tx: Transaction, apps: string[]): Promise<Span[]> {
  const names = await formerNames(tx);
  const startOf = (name: string, beforeId = Number.POSITIVE_INFINITY): bigint =>
    names.findLast((former) => former.name === name && former.id < beforeId)?.lastAuditRow ?? 0n;
  return [
    ...apps.map((name) => ({ name, after: startOf(name), last: undefined })),
    ...names
      .filter(({ app }) => apps.includes(app))
      .map(({ id, name, lastAuditRow }) => ({ name, after: startOf(name, id), last: lastAuditRow })),
  ];
}

function formerNames(tx: Transaction): Promise<FormerAppName[]> {
  return tx.formerAppName.findMany({ orderBy: { id: "asc" } });
}
