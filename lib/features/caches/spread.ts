import { knownEntries } from "@/lib/protocols/connector/unknown-fields";
import type { CacheView, Spread } from "./view";

/** An app with no more nodes than this is shown node by node. */
const MAX_LISTED = 10;
/** In median absolute deviations. Five are about 3.4 standard deviations of a normal distribution. */
const FAR = 5;

type NodeFigures = CacheView["nodes"][number];

interface Measure {
  name: string;
  of(node: NodeFigures): number | null;
  /** The least distance from the median that matters, however alike the other nodes are. */
  margin(median: number): number;
}

const MEASURES = {
  hitRate: { name: "hit rate", of: ({ hitRate }) => hitRate, margin: () => 0.1 },
  lookupsPerSecond: {
    name: "traffic",
    of: (node) => node.lookupsPerSecond,
    margin: (median) => Math.max(median / 2, 1),
  },
  entries: { name: "entry count", of: knownEntries, margin: (median) => Math.max(median / 2, 10) },
} satisfies Record<string, Measure>;

/** A cache with the spread of its nodes in place of all their figures. */
export function summarize(cache: CacheView, wanted: "outliers" | "checking" | "none"): CacheView {
  const counted = cache.nodes.filter(({ reading }) => reading === cache.reading);
  const isLarge = cache.nodes.length > MAX_LISTED;
  const outliers = isLarge ? outliersOf(cache, counted) : [];
  const spread = {
    nodes: cache.nodes.length,
    counted: counted.length,
    withStale: counted.filter(({ reading, stale }) => reading === "fresh" && stale).length,
    outliers: outliers.length,
    hitRate: rangeOf(counted, MEASURES.hitRate),
    lookupsPerSecond: rangeOf(counted, MEASURES.lookupsPerSecond),
    entries: rangeOf(counted, MEASURES.entries),
  };
  const listed = {
    outliers: isLarge ? outliers.slice(0, MAX_LISTED) : cache.nodes,
    checking: cache.nodes.filter(({ check }) => check?.state === "running"),
    none: [],
  };
  return { ...cache, spread, nodes: listed[wanted] };
}

/** Worst first: stale entries, then other settings, then the figures that are furthest from the median. */
function outliersOf(cache: CacheView, counted: NodeFigures[]): NodeFigures[] {
  const distances = Object.values(MEASURES).map((measure) => distanceIn(counted, measure));
  return counted
    .map((node) => {
      const far = distances.map((distance) => distance(node)).filter(({ ratio }) => ratio > 1);
      const isSetApart = Boolean(node.onTrial) || cache.differs.some((setting) => node[setting] !== cache[setting]);
      const reasons = [
        ...(node.stale ? ["stale entries"] : []),
        ...(isSetApart ? ["other settings"] : []),
        ...far.map(({ words }) => words),
      ];
      return {
        node,
        reasons,
        rank: node.stale ? 2 : Number(isSetApart),
        ratio: Math.max(0, ...far.map(({ ratio }) => ratio)),
      };
    })
    .filter(({ reasons }) => reasons.length > 0)
    .sort((one, other) => other.rank - one.rank || other.ratio - one.ratio)
    .map(({ node, reasons }) => ({ ...node, standsOut: reasons }));
}

/** How far a node is from the median, where 1 is the furthest that is still ordinary. */
function distanceIn(nodes: NodeFigures[], measure: Measure): (node: NodeFigures) => { ratio: number; words: string } {
  const values = valuesOf(nodes, measure);
  const median = medianOf(values);
  const limit = Math.max(measure.margin(median), FAR * medianOf(values.map((value) => Math.abs(value - median))));
  return (node) => {
    const offset = (measure.of(node) ?? median) - median;
    return { ratio: Math.abs(offset) / limit, words: `${offset < 0 ? "low" : "high"} ${measure.name}` };
  };
}

function rangeOf(nodes: NodeFigures[], measure: Measure): Spread["entries"] {
  const values = valuesOf(nodes, measure);
  return values.length > 0 ? { min: Math.min(...values), median: medianOf(values), max: Math.max(...values) } : null;
}

function valuesOf(nodes: NodeFigures[], measure: Measure): number[] {
  return nodes.map(measure.of).filter((value) => value !== null);
}

function medianOf(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? 0;
}
