import { z } from "zod";
import { differing, Freshness, rowsOf, subjectsOf } from "@/lib/core/fleet/survey";
import type { WatchedNode } from "@/lib/core/fleet/watched-node";
import { commonest, sum } from "@/lib/core/values/collections";
import { POOL_KINDS } from "./pool";
import { poolProbe } from "./probe";

const BOUNDS = ["min", "max"] as const;

const Figures = Freshness.extend({
  min: z.number().describe("Of one node"),
  max: z.number().describe("Of one node"),
  active: z.number(),
  idle: z.number(),
  waiting: z.number(),
});

export const PoolView = Figures.extend({
  name: z.string(),
  unit: z.string().nullable(),
  kind: z.enum(POOL_KINDS).describe("`provider` is one of the JPA provider's own pools"),
  capacity: z.number().describe("The nodes' maximums added up"),
  differs: z.array(z.enum(BOUNDS)),
  nodes: z.array(Figures.extend({ node: z.string() })),
});
export type PoolView = z.infer<typeof PoolView>;

export function poolsOf(nodes: readonly WatchedNode[]): PoolView[] {
  return subjectsOf(rowsOf(nodes, poolProbe), ({ unit, name }) => [unit, name]).map(({ counted, ...subject }) => ({
    ...commonest(counted, ({ min, max }) => `${min} ${max}`),
    ...subject,
    active: sum(counted, ({ active }) => active),
    idle: sum(counted, ({ idle }) => idle),
    waiting: sum(counted, ({ waiting }) => waiting),
    capacity: sum(counted, ({ max }) => max),
    differs: differing(counted, BOUNDS),
  }));
}
