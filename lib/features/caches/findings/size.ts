import { LRUCache } from "lru-cache";
import { formatCount, formatPercent } from "@/lib/base/values/words";
import type { HistoryStore } from "@/lib/engine/contracts/history-store";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { isSized } from "../model/cache-type";
import { can, isApplicationCache } from "../model/capabilities";
import {
  adviceFor,
  describeAdvice,
  ENOUGH_SAMPLES,
  MAX_SIZE,
  presentHitRate,
  rankOf,
  wholePercent,
} from "../sizing/advice";
import { mergeCurves } from "../sizing/curve";
import { type Traffic, trafficBetween } from "../sizing/history";
import { hasCurve, isTooSmall, type Sized, sizingProbe } from "../sizing/probe";
import type { CacheView } from "../view";
import { type CacheOnNode, heapFindings } from "./heap";

defineFindingKinds("cache", ["too-small"]);

const POOR_HIT_RATE = 0.7;
/** Below this a cache costs the database too little to be worth a finding. */
const BUSY_MISSES_PER_SECOND = 1;
const JUDGED_OVER_MS = 300_000;

/** Caches that are too small, large and unused, or growing without end. */
export async function sizeFindings(
  caches: CacheView[],
  nodes: readonly WatchedNode[],
  history: HistoryStore,
): Promise<Finding[]> {
  const readings = new Map(
    nodes.map((node) => {
      const reading = node.read(sizingProbe);
      return [
        node.name,
        { id: node.id, isSampled: hasCurve(node), sizing: reading.state === "fresh" ? reading.value : undefined },
      ];
    }),
  );

  async function findingsOn(cache: CacheView): Promise<Finding[]> {
    const { unit, entity } = cache;
    const onNodes = cache.nodes.flatMap((figures) => {
      const node = readings.get(figures.node);
      // A trial is meant to show what another setting does, so what it shows is no fault.
      if (!node || figures.reading !== "fresh" || figures.onTrial) return [];
      const sized = node.sizing?.caches.find((each) => each.unit === unit && each.members.includes(entity));
      return [{ id: node.id, figures, sized, sampled: node.isSampled(cache) }];
    });
    const known = onNodes.find(({ sized }) => sized)?.sized;
    // A hierarchy is one cache, and its root speaks for it.
    if (known && known.entity !== entity) return [];

    const byCurve = tooSmallByCurve(cache, onNodes);
    const unsampled = onNodes.filter(({ sampled }) => !sampled);
    return [
      ...(byCurve.length > 0 ? byCurve : await tooSmallByHitRate(cache, unsampled, history)),
      ...(await heapFindings(cache, onNodes, known, history)),
    ];
  }
  return (await Promise.all(caches.map(findingsOn))).flat();
}

function tooSmallByCurve(cache: CacheView, nodes: (CacheOnNode & { sized: Sized | undefined })[]): Finding[] {
  const [first, ...others] = nodes.flatMap(({ sized }) => sized ?? []);
  // The curve may be a few polls old, and the size is not.
  const short = nodes.find(({ sized, figures }) => sized && isTooSmall(sized.curve, figures, sized))?.figures;
  if (!first || !short) return [];
  const curve = mergeCurves([first, ...others]);
  const advice = adviceFor(curve, short);
  if (!advice) return [];
  const present = `At size ${formatCount(short.size)} it answers ${wholePercent(presentHitRate(curve, short))} of lookups.`;
  const [evidence, size] =
    curve.samples < ENOUGH_SAMPLES
      ? ["Many of the rest are for entries that it had dropped", guessAbove(short.size)]
      : [describeAdvice(advice, { ...short, kind: cache.kind }), advice.size];
  return [tooSmall(cache, `${present} ${evidence}.`, rankOf(advice), size)];
}

async function tooSmallByHitRate(cache: CacheView, nodes: CacheOnNode[], history: HistoryStore): Promise<Finding[]> {
  const full = nodes.filter(
    ({ figures }) => figures.connector && isSized(figures.type) && figures.entries >= figures.size,
  );
  // The last half minute varies too much to decide by, so it is only used to skip the history query.
  if (full.every(({ figures }) => (figures.hitRate ?? 1) > 0.9)) return [];
  const traffic = await recentTraffic(
    history,
    full.map(({ id }) => id),
    cache,
  );
  if (!traffic || traffic.hitRate >= POOR_HIT_RATE || traffic.missesPerSecond < BUSY_MISSES_PER_SECOND) return [];
  const size = Math.max(...full.map(({ figures }) => figures.size));
  const evidence = `It is full at ${formatCount(size)} entries and answers ${formatPercent(traffic.hitRate)} of lookups. ${formatCount(traffic.missesPerSecond)} a second ${isApplicationCache(cache) ? "miss" : "go to the database"}.`;
  return [tooSmall(cache, evidence, traffic.missesPerSecond, guessAbove(size))];
}

const trafficRead = new WeakMap<HistoryStore, LRUCache<string, Traffic>>();

/** A mean over five minutes changes too little to be read again for every full cache at every poll. */
async function recentTraffic(
  history: HistoryStore,
  ids: number[],
  { unit, entity, size }: CacheView,
): Promise<Traffic | null> {
  const known = trafficRead.get(history) ?? new LRUCache({ max: 20_000, ttl: JUDGED_OVER_MS / 10 });
  trafficRead.set(history, known);
  const key = JSON.stringify([ids, unit, entity, size]);
  const kept = known.get(key);
  if (kept) return kept;
  const now = Date.now();
  const traffic = await trafficBetween(history, ids, { unit, members: [entity] }, now - JUDGED_OVER_MS, now);
  if (traffic) known.set(key, traffic);
  return traffic;
}

/** With no curve to go by, a step that is large enough to show whether size is the trouble. */
function guessAbove(size: number): number {
  return Math.min(Math.max(100, size * 4), MAX_SIZE);
}

function tooSmall(cache: CacheView, evidence: string, weight: number, size: number): Finding {
  const { entity, unit } = cache;
  const action = { label: `Raise to ${formatCount(size)}`, request: { kind: "cache.configure", entity, unit, size } };
  return {
    kind: "cache.too-small",
    severity: "warning",
    title: `The ${entity} cache looks too small`,
    evidence,
    subject: { unit, entity },
    weight,
    action: can(cache, "resize") ? action : undefined,
  };
}
