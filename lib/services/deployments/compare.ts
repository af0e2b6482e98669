import { LRUCache } from "lru-cache";
import type { Database } from "@/lib/base/db/client";
import type { Deployment } from "@/lib/base/db/generated/client";
import { groupBy, sum } from "@/lib/base/values/collections";
import type { HistoryPoint } from "@/lib/engine/contracts/history-store";
import type { Services } from "@/lib/engine/contracts/services";
import { batchRowsByApp } from "@/lib/engine/fleet/rows-by-app";
import { type Labels, type Metric, seriesKey } from "@/lib/engine/readings/metric";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { currentSamples } from "@/lib/services/alerts/observe";
import type { Finding } from "@/lib/services/findings/finding";
import type { Detector } from "@/lib/services/findings/findings";

/** Both windows lie on the grid of the five-minute roll-ups, which are cheap to read and are kept for a day. */
const GRID_MS = 300_000;
const BEFORE_MS = 6 * GRID_MS;
const AFTER_MS = 3 * GRID_MS;
/** A new JVM has empty caches and code that is not yet compiled. */
const WARM_UP_MS = GRID_MS;
const COMPARED_FOR_MS = 12 * 3_600_000;
const MAX_NODES_READ = 20;

/** Each metric's mean over time and nodes, counters as rates. A metric without data is left out. */
export type Means<Field extends string> = Partial<Record<Field, number>>;

export interface Comparison<Field extends string> {
  /** Metrics that have the same labels. */
  metrics: Record<Field, Metric>;
  /** Undefined unless it is clearly worse. */
  judge(before: Means<Field>, after: Means<Field>, labels: Labels): Omit<Finding, "subject" | "since"> | undefined;
}

/** Compares the last quarter of an hour with the half hour before the app's latest deployment. */
export function sinceDeployment<Field extends string>(comparison: Comparison<Field>): Detector {
  const byApp = new LRUCache<string, { basis: string; findings: Finding[] }>({ max: 2_000 });
  return async (nodes, services) => {
    const [first] = nodes;
    const deployment = first && (await latestDeployment(services.db, first));
    if (!deployment) return [];
    const to = onGrid(first.loadedAt);
    const from = Math.max(to - AFTER_MS, onGrid(deployment.endedAt.getTime() + WARM_UP_MS + GRID_MS - 1));
    const answering = nodes.filter(({ status }) => status === "up").slice(0, MAX_NODES_READ);
    if (from >= to || answering.length === 0) return [];
    const basis = `${deployment.id} ${to}`;
    const kept = byApp.get(first.app);
    if (kept?.basis === basis) return kept.findings;
    const findings = await compare(services, comparison, deployment, answering, { from, to });
    if (findings) byApp.set(first.app, { basis, findings });
    return findings ?? kept?.findings ?? [];
  };
}

function onGrid(time: number): number {
  return Math.floor(time / GRID_MS) * GRID_MS;
}

const latestOf = batchRowsByApp<Deployment>(
  (db, apps) => db.direct`
    SELECT DISTINCT ON (app) * FROM "Deployment" WHERE app = ANY(${apps}::text[]) ORDER BY app, "endedAt" DESC`,
);

/** The detectors of one evaluation share a lookup. */
const looked = new WeakMap<WatchedNode, Promise<Deployment[]>>();

async function latestDeployment(db: Database, node: WatchedNode): Promise<Deployment | undefined> {
  const latest = looked.get(node) ?? latestOf(db, node.app);
  looked.set(node, latest);
  return (await latest).find(({ endedAt }) => endedAt.getTime() > node.loadedAt - COMPARED_FOR_MS);
}

/** Undefined while the history store does not answer. */
async function compare<Field extends string>(
  { db, history, probes }: Services,
  { metrics, judge }: Comparison<Field>,
  { app, startedAt }: Deployment,
  nodes: readonly WatchedNode[],
  after: { from: number; to: number },
): Promise<Finding[] | undefined> {
  const fields = Object.entries<Metric>(metrics);
  const names = new Set(fields.map(([, { name }]) => name));
  const samples = nodes.flatMap((node) => currentSamples(probes, node, names));
  const subjects = groupBy(samples, ({ labels }) => JSON.stringify(labels)).map(([{ labels }]) => labels);
  if (subjects.length === 0) return [];
  const keys = subjects.flatMap((labels) => fields.map(([, metric]) => seriesKey(metric, labels)));

  const to = onGrid(startedAt.getTime());
  const earlier = await db.$queryRaw<{ id: number }[]>`
    SELECT id FROM (
      SELECT id, "createdAt" AS "joinedAt" FROM "Node" WHERE app = ${app}
      UNION ALL SELECT id, "joinedAt" FROM "RetiredNode" WHERE app = ${app} AND "answeredAt" >= ${new Date(to)}) nodes
    WHERE "joinedAt" < ${new Date(to)} ORDER BY "joinedAt" LIMIT ${MAX_NODES_READ}`;
  if (earlier.length === 0) return [];
  const [was, is] = await Promise.all([
    history.read({ nodeIds: earlier.map(({ id }) => id), keys, from: to - BEFORE_MS, to, stepMs: BEFORE_MS }),
    history.read({ nodeIds: nodes.map(({ id }) => id), keys, ...after, stepMs: after.to - after.from }),
  ]);
  if (was.problem || is.problem) return undefined;

  const [before, now] = [meansByKey(was.points), meansByKey(is.points)];
  return subjects.flatMap((labels) => {
    const of = (means: Map<string, number>): Means<Field> =>
      Object.fromEntries(
        fields.map(([field, metric]) => [field, means.get(seriesKey(metric, labels))]),
      ) as Means<Field>;
    const finding = judge(of(before), of(now), labels);
    const subject = Object.fromEntries(Object.entries(labels).filter(([, value]) => value !== ""));
    return finding ? [{ ...finding, subject, since: startedAt.toISOString() }] : [];
  });
}

function meansByKey(points: HistoryPoint[]): Map<string, number> {
  const known = points.filter(({ mean }) => Number.isFinite(mean));
  return new Map(
    groupBy(known, ({ key }) => key).map((all) => [all[0].key, sum(all, ({ mean }) => mean) / all.length]),
  );
}
