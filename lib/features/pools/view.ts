import { z } from "zod";
import { mostCommon, type NonEmpty, sum } from "@/lib/base/values/collections";
import { differing, Freshness, rowsOf, subjectsOf } from "@/lib/engine/fleet/combine";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { type Adjustments, fieldsOnTrial, OnTrial, typicalOf } from "@/lib/services/desired-settings/adjustments";
import { MISSING_SOURCES, POOL_KINDS } from "./pool";
import { poolProbe } from "./probe";

const BOUNDS = ["min", "max"] as const;

const Figures = Freshness.extend({
  min: z.number().describe("Of one node"),
  max: z.number().describe("Of one node"),
  onTrial: OnTrial,
  active: z.number().nullable(),
  idle: z.number().nullable(),
  waiting: z.number().nullable(),
  lacks: z.enum(MISSING_SOURCES).optional().describe("What it would take to have the counts, where they are null"),
});

export const PoolView = Figures.extend({
  name: z.string(),
  unit: z.string().nullable(),
  kind: z
    .enum(POOL_KINDS)
    .describe("`provider` is one of the JPA provider's own pools, and `stock` one without the connector"),
  readOnlyBecause: z.string().optional(),
  capacity: z.number().describe("The nodes' maximums added up"),
  differs: z.array(z.enum(BOUNDS)),
  nodes: z.array(Figures.extend({ node: z.string() })),
});
export type PoolView = z.infer<typeof PoolView>;

export function poolsOf(nodes: readonly WatchedNode[], adjustments: Adjustments): PoolView[] {
  const rows = rowsOf(nodes, poolProbe).map((row) => {
    const { unit, name, node, min, max } = row;
    const adjustment = adjustments({ unit, pool: name }, node, () => ({ min, max }));
    return { ...row, ...adjustment, onTrial: fieldsOnTrial([adjustment]) };
  });
  type Row = (typeof rows)[number];
  const withoutTrial = (row: Row): Row => ({ ...row, ...row.afterTrial });

  return subjectsOf(rows, ({ unit, name }) => [unit, name]).map(({ counted, ...subject }) => {
    const lasting: NonEmpty<Row> = [withoutTrial(counted[0]), ...counted.slice(1).map(withoutTrial)];
    return {
      ...mostCommon(typicalOf(lasting), ({ min, max }) => `${min} ${max}`),
      ...subject,
      onTrial: fieldsOnTrial(counted),
      active: total(counted.map(({ active }) => active)),
      idle: total(counted.map(({ idle }) => idle)),
      waiting: total(counted.map(({ waiting }) => waiting)),
      lacks: counted.find(({ lacks }) => lacks)?.lacks,
      capacity: sum(counted, ({ max }) => max),
      differs: differing(lasting, BOUNDS),
    };
  });
}

/** Unknown if any node's count is, since the sum of the others would look like the total. */
function total(counts: (number | null)[]): number | null {
  return counts.every((count) => count !== null) ? sum(counts, (count) => count) : null;
}
