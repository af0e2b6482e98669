import { z } from "zod";
import { mostCommon, type NonEmpty, sum } from "@/lib/base/values/collections";
import { differing, Freshness, rowsOf, subjectsOf } from "@/lib/engine/fleet/combine";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { type Adjustments, fieldsOnTrial, OnTrial, typicalOf } from "@/lib/services/desired-settings/adjustments";
import { MISSING_SOURCES, POOL_KINDS } from "./pool";
import { poolProbe } from "./probe";
import { whyUnmeasured } from "./providers/data-source";
import { UsageFigures } from "./usage/figures";

const BOUNDS = ["min", "max"] as const;

const Figures = Freshness.extend({
  min: z.number().describe("Of one node"),
  max: z.number().describe("Of one node"),
  onTrial: OnTrial,
  active: z.number().nullable(),
  idle: z.number().nullable(),
  waiting: z.number().nullable(),
  figures: UsageFigures.optional(),
  lacks: z.enum(MISSING_SOURCES).optional().describe("What it would take to have the counts, where they are null"),
});

export const PoolView = Figures.extend({
  name: z.string(),
  unit: z.string().nullable(),
  kind: z
    .enum(POOL_KINDS)
    .describe(
      "`provider` is one of the JPA provider's own pools, and `stock` one without the connector. `data-source` is any library but HikariCP and Payara",
    ),
  library: z.string().optional().describe("Such as HIKARICP, for a data source that the connector watches"),
  capabilities: z
    .array(z.string())
    .optional()
    .describe("Of pool.resize, pool.borrows, pool.timeouts and pool.statements"),
  unmeasuredBecause: z
    .string()
    .optional()
    .describe("Why some or all of its waits, holders and statements are not known"),
  readOnlyBecause: z.string().optional(),
  maxConnections: z.number().optional().describe("What its database accepts from ordinary users, where that is known"),
  capacity: z.number().describe("The nodes' maximums added up"),
  differs: z.array(z.enum(BOUNDS)),
  nodes: z.array(Figures.extend({ node: z.string() })),
});
export type PoolView = z.infer<typeof PoolView>;

export function poolsOf(nodes: readonly WatchedNode[], adjustments: Adjustments): PoolView[] {
  const rows = rowsOf(nodes, poolProbe).map((row) => {
    const { unit, name, node, min, max } = row;
    const adjustment = adjustments.of({ unit, pool: name }, node, () => ({ min, max }));
    return { ...row, ...adjustment, onTrial: fieldsOnTrial([adjustment]) };
  });
  type Row = (typeof rows)[number];
  const withoutTrial = (row: Row): Row => ({ ...row, ...row.afterTrial });

  return subjectsOf(rows, ({ unit, name }) => [unit, name]).map(({ counted, ...subject }) => {
    const lasting: NonEmpty<Row> = [withoutTrial(counted[0]), ...counted.slice(1).map(withoutTrial)];
    const measured = counted.find(({ usage }) => usage) ?? counted[0];
    return {
      ...mostCommon(typicalOf(lasting), ({ min, max }) => `${min} ${max}`),
      ...subject,
      onTrial: fieldsOnTrial(counted),
      active: total(counted.map(({ active }) => active)),
      idle: total(counted.map(({ idle }) => idle)),
      waiting: total(counted.map(({ waiting }) => waiting)),
      figures: figuresOfAll(counted.map(({ figures }) => figures)),
      maxConnections: measured.database?.maxConnections,
      library: measured.library,
      capabilities: measured.capabilities,
      unmeasuredBecause: measured.capabilities?.includes("pool.statements") ? undefined : whyUnmeasured(measured),
      lacks: counted.find(({ lacks }) => lacks)?.lacks,
      capacity: sum(counted, ({ max }) => max),
      differs: differing(lasting, BOUNDS),
    };
  });
}

/** Counts and peaks are added up. A time is that of the worst node, as percentiles cannot be added. */
function figuresOfAll(all: (UsageFigures | undefined)[]): UsageFigures | undefined {
  const nodes = all.filter((figures) => figures !== undefined);
  if (nodes.length < all.length) return undefined;
  const worst = (time: keyof UsageFigures): number | null => {
    const known = nodes.flatMap((figures) => figures[time] ?? []);
    return known.length > 0 ? Math.max(...known) : null;
  };
  return {
    borrows: sum(nodes, ({ borrows }) => borrows),
    timeouts: total(nodes.map(({ timeouts }) => timeouts)),
    peak: sum(nodes, ({ peak }) => peak),
    ...{ waitP50Ms: worst("waitP50Ms"), waitP99Ms: worst("waitP99Ms"), waitMaxMs: worst("waitMaxMs") },
    ...{ holdP50Ms: worst("holdP50Ms"), holdP99Ms: worst("holdP99Ms"), holdMaxMs: worst("holdMaxMs") },
  };
}

/** Unknown if any node's count is, since the sum of the others would look like the total. */
function total(counts: (number | null)[]): number | null {
  return counts.every((count) => count !== null) ? sum(counts, (count) => count) : null;
}
