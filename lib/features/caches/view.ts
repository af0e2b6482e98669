import { z } from "zod";
import { differing, Freshness, rowsOf, subjectsOf } from "@/lib/core/fleet/survey";
import type { WatchedNode } from "@/lib/core/fleet/watched-node";
import { commonest, sum } from "@/lib/core/values/collections";
import { cacheKey, cacheProbe } from "./probe";
import { ratesOf } from "./traffic";

const SETTINGS = ["type", "size", "expiryMs"] as const;

const Figures = Freshness.extend({
  type: z.string(),
  size: z.number(),
  expiryMs: z.number().nullable(),
  entries: z.number(),
  hits: z.number().describe("Since the node started"),
  misses: z.number().describe("Since the node started"),
  hitRate: z.number().nullable().describe("From 0 to 1, over about the last half minute; null without look-ups"),
  lookupsPerSecond: z.number().nullable(),
});

export const CacheView = Figures.extend({
  entity: z.string(),
  unit: z.string(),
  class: z.string(),
  versioned: z.boolean(),
  referrers: z.array(z.string()),
  differs: z
    .array(z.enum(SETTINGS))
    .describe("Settings on which nodes disagree; the app then shows those of most nodes"),
  nodes: z.array(Figures.extend({ node: z.string() })),
});
export type CacheView = z.infer<typeof CacheView>;

export function cachesOf(nodes: readonly WatchedNode[]): CacheView[] {
  return subjectsOf(rowsOf(nodes, cacheProbe), cacheKey).map(({ nodes, counted, reading, readAt }) => ({
    ...commonest(counted, (cache) => SETTINGS.map((setting) => cache[setting]).join()),
    reading,
    readAt,
    entries: sum(counted, ({ entries }) => entries),
    hits: sum(counted, ({ hits }) => hits),
    misses: sum(counted, ({ misses }) => misses),
    ...ratesOf(counted.map(({ recent }) => recent)),
    differs: differing(counted, SETTINGS),
    nodes: nodes.map((cache) => ({ ...cache, ...ratesOf([cache.recent]) })),
  }));
}
