import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import type { AuditRow, Prisma } from "@/lib/base/db/generated/client";
import { groupBy } from "@/lib/base/values/collections";
import { formatCount } from "@/lib/base/values/words";
import { rowsOfApps } from "@/lib/engine/audit/app-names";
import { intentOf } from "@/lib/engine/audit/results";
import { REVERT } from "@/lib/engine/contracts/action";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";

/** Each kind has its own limit, so that frequent invalidations do not push out the one resize. */
const MAX_READ_PER_KIND = 1_000;
/** With more than this, the changes of one kind that a chart would draw in the same place share a marker. */
const MAX_SINGLE_MARKERS = 200;

/**
 * Pods join, retire and are given their desired settings at every deployment, whose own marker they would hide. Of what
 * the console does by itself, only a timed revert is a change that somebody asked for.
 */
const ASKED_FOR: Prisma.AuditRowWhereInput = {
  kind: { not: "node.register" },
  OR: [{ actor: null }, { actor: { not: THE_CONSOLE.email } }, { kind: REVERT }],
};

export const Marker = z.object({ id: z.string(), at: z.number(), title: z.string(), actor: z.string() });
type Marker = z.infer<typeof Marker>;

export const DeploymentMarker = Marker.omit({ actor: true });

export async function deploymentsOf(
  db: Database,
  app: string,
  from: number,
): Promise<z.infer<typeof DeploymentMarker>[]> {
  const rows = await db.deployment.findMany({
    where: { app, endedAt: { gte: new Date(from) } },
    orderBy: { endedAt: "desc" },
  });
  return rows.map(({ id, startedAt, replaced }) => ({
    id: `deployment-${id}`,
    at: Math.max(from, startedAt.getTime()),
    title: `Deployment: ${formatCount(replaced)} ${replaced === 1 ? "JVM" : "JVMs"} replaced`,
  }));
}

interface Chart {
  app: string;
  series: string[];
  from: number;
  stepMs: number;
}

/** The changes that took effect and that concern these series, newest first. */
export async function markersOf(
  services: Services,
  chart: Chart,
): Promise<{ changes: Marker[]; moreChanges: boolean }> {
  const { db } = services;
  const recent = { AND: [await rowsOfApps(db, [chart.app]), ASKED_FOR], at: { gte: new Date(chart.from) } };
  const kinds = await db.auditRow.groupBy({ by: ["kind"], where: { ...recent, phase: "intent" }, _count: true });
  const intents = await Promise.all(
    kinds.map(({ kind }) =>
      db.auditRow.findMany({
        where: { ...recent, kind, phase: "intent" },
        orderBy: { id: "desc" },
        take: MAX_READ_PER_KIND,
      }),
    ),
  );
  const changing = intents.flat().filter((row) => !intentOf(row).changesNothing);
  const shown = await applied(services, await concerning(services, chart.series, changing));

  const placeOf = ({ kind, at }: AuditRow): string => `${kind} ${Math.floor(at.getTime() / chart.stepMs)}`;
  const groups = groupBy(shown, shown.length > MAX_SINGLE_MARKERS ? placeOf : ({ actionId }) => actionId);
  const changes = groups.map(([row, ...others]): Marker => {
    const { title, actor } = intentOf(row);
    const more = others.length > 0 ? `, and ${formatCount(others.length)} more like it` : "";
    return { id: row.actionId, at: row.at.getTime(), title: title + more, actor };
  });
  return {
    changes: changes.sort((one, other) => other.at - one.at),
    moreChanges: kinds.some(({ _count }) => _count > MAX_READ_PER_KIND),
  };
}

/** The chart of one cache or pool leaves out the changes to other caches and pools. Any other chart has them all. */
async function concerning({ db, actions }: Services, series: string[], rows: AuditRow[]): Promise<AuditRow[]> {
  const hasLabel = (key: string, label: string, value = ""): boolean =>
    key.includes(`{${label}=${value}`) || key.includes(`,${label}=${value}`);
  const isOfSubject = (key: string): boolean => actions.some(({ affects }) => affects && hasLabel(key, affects));
  if (series.length === 0 || !series.every(isOfSubject)) return rows;

  const revertedId = (row: AuditRow): string[] => (row.kind === REVERT ? [String(intentOf(row).input.id)] : []);
  const ids = rows.flatMap(revertedId);
  const reverted =
    ids.length > 0 ? await db.auditRow.findMany({ where: { actionId: { in: ids }, phase: "intent" } }) : [];
  return rows.filter((row) => {
    const original = reverted.find(({ actionId }) => revertedId(row).includes(actionId)) ?? row;
    const label = actions.find(({ kind }) => kind === original.kind)?.affects;
    const name = label && intentOf(original).input[label];
    return !label || series.some((key) => hasLabel(key, label, typeof name === "string" ? JSON.stringify(name) : ""));
  });
}

async function applied({ db }: Services, rows: AuditRow[]): Promise<AuditRow[]> {
  if (rows.length === 0) return [];
  const where = { actionId: { in: rows.map(({ actionId }) => actionId) }, outcome: "applied" };
  const ids = new Set((await db.auditRow.groupBy({ by: ["actionId"], where })).map(({ actionId }) => actionId));
  return rows.filter(({ actionId }) => ids.has(actionId));
}
