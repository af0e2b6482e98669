import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { type AuditRow, Prisma } from "@/lib/base/db/generated/client";
import { distinct } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { Moment } from "@/lib/base/values/typed-input";
import { currentAppName, spansOf } from "./app-names";

export const AuditFilters = z.object({
  app: text(100).optional(),
  kind: text(100).optional().describe("Such as cache.configure. The audit facets list them"),
  actor: text(500).optional().describe("Exactly as entries show it"),
  outcome: z.enum(["applied", "refused", "unknown"]).optional().describe("The latest outcome on at least one node"),
  q: text(200).optional().describe("Words that the title, reason, actor and nodes must all hold between them"),
  from: Moment.optional(),
  before: Moment.optional(),
});
/** `within`: the only apps that the caller may read. */
export type AuditFilters = z.output<typeof AuditFilters> & { within?: string[] | undefined };

/** The intents of the entries that match, newest first. */
export async function findIntents(
  db: Database,
  { app, kind, actor, outcome, q = "", from, before, within }: AuditFilters,
  { cursor, take }: { cursor: bigint | undefined; take: number },
): Promise<AuditRow[]> {
  const words = q.toLowerCase().split(/\s+/).filter(Boolean);
  const conditions = [
    Prisma.sql`phase = 'intent'`,
    cursor !== undefined && Prisma.sql`id < ${cursor}`,
    app && (await rowsOfAppsSql(db, [app])),
    within && (await rowsOfAppsSql(db, within)),
    kind && Prisma.sql`kind = ${kind}`,
    actor && Prisma.sql`actor = ${actor}`,
    from && Prisma.sql`at >= ${new Date(from)}`,
    before && Prisma.sql`at < ${new Date(before)}`,
    outcome && (await hasOutcome(db, outcome)),
    ...words.map((word) => Prisma.sql`words LIKE ${`%${word.replace(/[\\%_]/g, "\\$&")}%`}`),
  ].filter((condition) => typeof condition === "object");
  return db.$queryRaw<AuditRow[]>`
    SELECT * FROM "AuditRow" WHERE ${Prisma.join(conditions, " AND ")} ORDER BY id DESC LIMIT ${take}`;
}

async function rowsOfAppsSql(db: Database, apps: string[]): Promise<Prisma.Sql> {
  const conditions = (await spansOf(db, apps)).map(({ name, after, last }) => {
    const upper = last === undefined ? Prisma.empty : Prisma.sql`AND id <= ${last}`;
    return Prisma.sql`(app = ${name} AND id > ${after} ${upper})`;
  });
  return conditions.length > 0 ? Prisma.sql`(${Prisma.join(conditions, " OR ")})` : Prisma.sql`FALSE`;
}

async function hasOutcome(db: Database, outcome: string): Promise<Prisma.Sql> {
  const recorded = Prisma.sql`
    SELECT "actionId" FROM "AuditRow" result WHERE outcome = ${outcome} AND NOT EXISTS (
      SELECT FROM "AuditRow" later
      WHERE later."actionId" = result."actionId" AND later.node = result.node AND later.id > result.id)`;
  if (outcome !== "unknown") return Prisma.sql`"actionId" IN (${recorded})`;
  // A step that is under way, or whose console died, has no result yet and shows as unknown.
  const open = (await db.openStep.findMany()).map(({ step }) => (step as { actionId: string }).actionId);
  return Prisma.sql`"actionId" = ANY(ARRAY(${recorded}) || ${open}::uuid[])`;
}

/** Every value of a column. It hops along the index from one to the next, where DISTINCT would read every row. */
export async function valuesIn(db: Database, name: "app" | "kind" | "actor", within?: string[]): Promise<string[]> {
  const column = Prisma.raw(name);
  const visible = within ? await rowsOfAppsSql(db, within) : Prisma.sql`TRUE`;
  const rows = await db.$queryRaw<{ value: string }[]>`
    WITH RECURSIVE found(value) AS (
      SELECT min(${column}) FROM "AuditRow" WHERE ${visible}
      UNION ALL
      SELECT (SELECT min(${column}) FROM "AuditRow" WHERE ${column} > value AND ${visible})
      FROM found WHERE value IS NOT NULL)
    SELECT value FROM found WHERE value IS NOT NULL LIMIT 1000`;
  const values = rows.map(({ value }) => value);
  if (name !== "app") return values;
  const current = await Promise.all(values.map((app) => currentAppName(db, app)));
  return distinct(current.filter((app) => within?.includes(app) ?? true)).sort();
}
