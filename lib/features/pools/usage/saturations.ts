import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { sum } from "@/lib/base/values/collections";
import { storable } from "@/lib/base/values/text";
import { type Holder, HolderView } from "./schema";

const KEPT_FOR_MS = 30 * 24 * 3_600_000;
const KEPT_PER_POOL = 200;

export interface NewSaturation {
  pool: string;
  epoch: string;
  sequence: number;
  at: number;
  max: number;
  active: number;
  waiting: number;
  holders: Holder[];
}

export const SaturationView = z.object({
  id: z.string(),
  at: z.iso.datetime(),
  node: z.string(),
  max: z.number(),
  active: z.number(),
  waiting: z.number(),
  cause: z.enum(["database", "application", "unknown"]).describe("Where the holders had spent most of their time"),
  holders: z.array(HolderView),
});
export type SaturationView = z.infer<typeof SaturationView>;

/** They belong to the app, so that they outlast a pod that was replaced because of them. */
export async function storeSaturations(db: Database, nodeId: number, saturations: NewSaturation[]): Promise<void> {
  const node = saturations.length > 0 && (await db.node.findUnique({ where: { id: nodeId } }));
  if (!node) return;
  const data = saturations.map((each) => ({
    ...each,
    app: node.app,
    node: node.name,
    pool: storable(each.pool),
    at: new Date(each.at),
  }));
  await db.poolSaturation.createMany({ data, skipDuplicates: true });
}

export async function listSaturations(
  db: Database,
  app: string,
  pool: string,
  { node, limit }: { node?: string | undefined; limit: number },
): Promise<SaturationView[]> {
  const rows = await db.poolSaturation.findMany({
    where: { app, node, pool: storable(pool) },
    orderBy: { at: "desc" },
    take: limit,
  });
  return rows.map(({ id, at, node, max, active, waiting, holders: stored }) => {
    const holders = z.array(HolderView).parse(stored);
    return { id: String(id), at: at.toISOString(), node, max, active, waiting, cause: causeOf(holders), holders };
  });
}

function causeOf(holders: Holder[]): SaturationView["cause"] {
  if (holders.length === 0 || holders.some(({ state }) => state === "unknown")) return "unknown";
  // Each holder counts once, or a single old leak would outweigh all the others.
  return sum(holders, ({ databaseMs, heldMs }) => databaseMs / Math.max(heldMs, 0.001)) >= holders.length / 2
    ? "database"
    : "application";
}

export async function pruneSaturations(db: Database): Promise<void> {
  await db.$executeRaw`
    DELETE FROM "PoolSaturation" WHERE id IN (
      SELECT id FROM (SELECT id, at, row_number() OVER (PARTITION BY app, pool ORDER BY at DESC) AS place FROM "PoolSaturation") ranked
      WHERE place > ${KEPT_PER_POOL} OR at < ${new Date(Date.now() - KEPT_FOR_MS)})`;
}
