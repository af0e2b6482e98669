import { err, ok, ResultAsync } from "neverthrow";
import type { Database } from "@/lib/base/db/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { type Actor, maySee } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { type PolledNode, WatchedNode } from "@/lib/engine/readings/watched-node";

export async function loadNodes(
  { db, settings, readings }: Services,
  apps?: string | string[],
  ids?: number[],
): Promise<WatchedNode[]> {
  const now = Date.now();
  const rows = await polledNodes(db, apps === undefined ? undefined : [apps].flat(), ids);
  const stored = await readings.load(rows.map(({ id, state }) => ({ nodeId: id, version: state?.version ?? 0 })));
  return rows.map((row) => new WatchedNode(row, stored.get(row.id) ?? {}, settings.pollMs, now));
}

/** Every node, without its readings. */
export async function loadStatuses({ db, settings }: Services): Promise<WatchedNode[]> {
  const now = Date.now();
  return (await polledNodes(db)).map((row) => new WatchedNode(row, {}, settings.pollMs, now));
}

async function polledNodes(db: Database, apps?: string[], ids?: number[]): Promise<PolledNode[]> {
  const rows = await db.direct<Omit<PolledNode, "state"> & NonNullable<PolledNode["state"]>>`
    SELECT id, app, name, "polledAt", "answeredAt", problem, version FROM "Node" LEFT JOIN "NodeState" ON "nodeId" = id
    WHERE (${apps ?? null}::text[] IS NULL OR app = ANY(${apps ?? null}::text[]))
      AND (${ids ?? null}::int[] IS NULL OR id = ANY(${ids ?? null}::int[]))
    ORDER BY app, name`;
  return rows.map((row) => ({ id: row.id, app: row.app, name: row.name, state: row }));
}

export async function loadVisibleNodes(services: Services, actor: Actor): Promise<WatchedNode[]> {
  return (await loadNodes(services)).filter((node) => maySee(actor, node));
}

export function loadApp(services: Services, app: string): ResultAsync<WatchedNode[], Problem> {
  return ResultAsync.fromSafePromise(loadNodes(services, app)).andThen((nodes) =>
    nodes.length > 0 ? ok(nodes) : err(noSuchApp(app)),
  );
}

export function noSuchApp(app: string): Problem {
  return problem(404, `There is no app named "${app}".`);
}
