import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { mostCommon } from "@/lib/base/values/collections";
import { latestApplied } from "@/lib/engine/audit/applied";
import { mostAllowed, type PoolOnNode } from "../database-limit";
import { totalOf } from "../usage/figures";
import { Advice, adviseSize, ENOUGH_BORROWS, queuedShare } from "./advice";
import type { Demand } from "./probe";

const SHOWN_FOR_MS = 7 * 86_400_000;

/** What one node's demand promised for a new maximum. It is part of that node's result in the audit log. */
const Prediction = z.object({
  pool: z.string(),
  fromMax: z.number(),
  max: z.number(),
  before: z.number(),
  predicted: z.number(),
});
export type Prediction = z.infer<typeof Prediction>;

const Comparison = Prediction.omit({ pool: true })
  .extend({ node: z.string(), at: z.iso.datetime(), measured: z.number().nullable() })
  .describe("The share of borrows that had to wait: before the resize, predicted for after it, and measured since");
export type Comparison = z.infer<typeof Comparison>;

export const Sizing = z.object({ advice: Advice.nullable(), comparisons: z.array(Comparison) });

export type NodeDemand = Demand & { node: string };

export function predict(pool: string, demand: Demand, max: number): Prediction | undefined {
  if (max === demand.max || totalOf(demand.wanted) < ENOUGH_BORROWS) return undefined;
  return {
    pool,
    fromMax: demand.max,
    max,
    before: queuedShare(demand, demand.max),
    predicted: queuedShare(demand, max),
  };
}

/** For the size that most nodes have, so that a trial on one does not change the advice. */
export function adviceFor(pool: string, [first, ...others]: Demand[], all: PoolOnNode[]): Advice | null {
  if (!first) return null;
  const byAge = [first, ...others].sort((one, other) => other.measuredMs - one.measuredMs);
  const usual = mostCommon([byAge[0] ?? first, ...byAge.slice(1)], ({ max }) => String(max));
  return adviseSize(
    [usual, ...byAge.filter((node) => node !== usual && node.max === usual.max)],
    mostAllowed(pool, all),
  );
}

/** Sets each node's latest prediction beside what it has measured since, for as long as it has that size. */
export async function comparisonsFor(
  db: Database,
  app: string,
  pool: string,
  nodes: NodeDemand[],
): Promise<Comparison[]> {
  const since = Date.now() - SHOWN_FOR_MS;
  const applied = await latestApplied(db, { app, kind: "pool.resize", since, containing: { prediction: { pool } } });
  return nodes.flatMap((demand) => {
    const latest = applied.get(demand.node);
    const prediction = Prediction.safeParse(latest?.result.prediction).data;
    if (!latest || prediction?.max !== demand.max) return [];
    const measured = totalOf(demand.wanted) < ENOUGH_BORROWS ? null : queuedShare(demand, demand.max);
    return [{ ...prediction, node: demand.node, at: latest.at.toISOString(), measured }];
  });
}
