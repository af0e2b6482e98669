import { distinct, sum } from "@/lib/base/values/collections";
import { formatRoughDuration } from "@/lib/base/values/duration";
import { counted, formatCount } from "@/lib/base/values/words";
import type { HistoryPoint, HistoryQuery, HistoryStore } from "@/lib/engine/contracts/history-store";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { CACHE_METRICS } from "../metrics";
import { isSized } from "../model/cache-type";
import { isApplicationCache } from "../model/capabilities";
import { describeExpiry } from "../model/expiry";
import { isUnlimited } from "../model/limit";
import { formatHeap } from "../sizing/advice";
import { keysOf } from "../sizing/history";
import { LARGE_CACHE, type Sized } from "../sizing/probe";
import type { CacheView } from "../view";

defineFindingKinds("cache", ["growing", "unused"]);

type Figures = CacheView["nodes"][number];

/** It refers to the figures, because copying them for every cache of every node costs as much as the polls do. */
export interface CacheOnNode {
  id: number;
  figures: Figures;
}

type Subject = Pick<CacheView, "unit" | "entity" | "referrers" | "store" | "kind">;

const HOUR = 3_600_000;

/** A week, so that a quiet night or weekend neither raises a finding nor ends one. */
const HOURS_READ = 7 * 24;
const HOURS_TO_CALL_UNUSED = 24;
const HOURS_TO_CALL_GROWING = 4;
const MODEST_SIZE = 1_000;

const RECENT_MS = 600_000;
const RECENT_STEP_MS = 10_000;
const STEPS_TO_CALL_GROWING = 6;

/** Large caches whose heap buys nothing, or has no limit. */
export async function heapFindings(
  cache: Subject,
  nodes: CacheOnNode[],
  sized: Sized | undefined,
  history: HistoryStore,
): Promise<Finding[]> {
  const [filling] = await growingNow(cache, nodes, history);
  const [largest] = nodes
    .map(({ figures }) => figures)
    .filter(({ entries }) => entries >= LARGE_CACHE)
    .sort((a, b) => b.entries - a.entries);
  if (!largest) return filling ? [filling] : [];
  const { unit, entity } = cache;
  const hitKeys = keysOf(CACHE_METRICS.hits, { unit, members: sized?.members ?? [entity] });
  const keys = [...hitKeys, ...keysOf(CACHE_METRICS.entries, { unit, members: [entity] })];
  const points = await readWeek(history, { nodeIds: nodes.map(({ id }) => id), keys });
  const hits = points.filter(({ key }) => hitKeys.includes(key));
  const entries = points.filter(({ key }) => !hitKeys.includes(key));

  function holding({ entries: count, node }: Figures): string {
    const bytes = sized?.curve.entryBytes;
    return `It holds ${formatCount(count)} entries on ${node}${bytes ? `, about ${formatHeap(bytes * count)}` : ""}`;
  }
  const growth = nodes.flatMap(({ id, figures: node }) => {
    const hourly = entries.filter(({ nodeId }) => nodeId === id).sort((a, b) => a.step - b.step);
    const grown = node.type === "FULL" && node.entries >= LARGE_CACHE && growthOf(hourly, node.entries);
    return grown ? [growing(cache, `${holding(node)}, and has gained ${grown}.`)] : [];
  });
  return [...(filling ? [filling] : growth.slice(0, 1)), ...unused(cache, largest, hits, holding(largest))];
}

/**
 * An application's cache with neither a limit nor an expiry takes any key that a caller sends, and can fill the heap long
 * before hours of history exist. One that is only warming up slows down, and this one has not.
 */
async function growingNow(cache: Subject, nodes: CacheOnNode[], history: HistoryStore): Promise<Finding[]> {
  const endless = nodes.filter(
    ({ figures }) => figures.entries >= MODEST_SIZE && isUnlimited(figures) && describeExpiry(figures) === null,
  );
  if (!isApplicationCache(cache) || endless.length === 0) return [];
  const to = Date.now();
  const { points } = await history.read({
    nodeIds: endless.map(({ id }) => id),
    keys: keysOf(CACHE_METRICS.entries, { unit: cache.unit, members: [cache.entity] }),
    ...{ from: to - RECENT_MS, to, stepMs: RECENT_STEP_MS },
  });
  return endless.flatMap(({ id, figures: { node, entries } }) => {
    const steps = points.filter(({ nodeId }) => nodeId === id).sort((a, b) => a.step - b.step);
    // It starts where the cache began to fill, or was last emptied.
    const start = steps.findLastIndex(({ mean }, step) => mean === 0 || mean < (steps[step - 1]?.mean ?? 0));
    const run = steps.slice(Math.max(0, start));
    const [first = 0, second = 0, third = 0, last = 0] = [0, 1, 2, 3].map(
      (part) => run[Math.round(((run.length - 1) * part) / 3)]?.mean,
    );
    const gains = [second - first, third - second, last - third] as const;
    const isSteady = Math.min(gains[1], gains[2]) >= Math.max(0.5 * gains[0], 0.5 * gains[1], 0.01 * entries);
    if (run.length < STEPS_TO_CALL_GROWING || !isSteady) return [];
    const during = formatRoughDuration(run.length * RECENT_STEP_MS);
    return [
      growing(
        cache,
        `It holds ${formatCount(entries)} entries on ${node}, and has gained ${formatCount(last - first)} in ${during} without slowing down.`,
      ),
    ];
  });
}

function growing({ unit, entity, store, kind }: Subject, evidence: string): Finding {
  const finding = {
    kind: "cache.growing",
    severity: "warning",
    title: `The ${entity} cache keeps growing`,
    subject: { unit, entity },
  } as const;
  if (store) {
    const fix =
      kind === "application"
        ? "It has no limit. Its Settings tab shows how to give it one."
        : `Its region has no limit. Give it one in ${store}'s configuration.`;
    return { ...finding, evidence: `${evidence} ${fix}` };
  }
  return {
    ...finding,
    evidence: `${evidence} A FULL cache never evicts, and a SOFT one evicts when memory runs low.`,
    action: { label: "Make it SOFT", request: { kind: "cache.configure", entity, unit, type: "SOFT" } },
    snippet: { label: `On ${entity}`, text: "@Cache(type = CacheType.SOFT)" },
  };
}

/**
 * Compares the later half of the time since the cache was last emptied with the earlier. It goes through the hours as
 * they came, and ends the finding only after a day at a much lower pace than raises it, so that a night does not.
 */
function growthOf(hourly: HistoryPoint[], entriesNow: number): string | undefined {
  const emptied = hourly.findLastIndex(({ mean }, hour) => mean < 0.9 * (hourly[hour - 1]?.mean ?? 0));
  const run = hourly.slice(Math.max(0, emptied));
  const [first, last] = [run[0], run.at(-1)];
  if (!first || !last || entriesNow < 0.9 * last.mean) return undefined;

  let grows = false;
  let slowHours = 0;
  for (const [hour, { mean }] of run.entries()) {
    if (hour < HOURS_TO_CALL_GROWING) continue;
    const halfway = sum([Math.floor(hour / 2), Math.ceil(hour / 2)], (at) => run[at]?.mean ?? 0) / 2;
    const [earlier, later] = [halfway - first.mean, mean - halfway];
    const pace = Math.min(later / Math.max(1, earlier), later / (0.02 * mean), earlier / (0.01 * mean));
    slowHours = pace < 0.25 ? slowHours + 1 : 0;
    grows = grows ? slowHours < 24 : pace >= 0.75;
  }
  return grows ? `${formatCount(last.mean - first.mean)} in ${counted(last.step - first.step, "hour")}` : undefined;
}

function unused(
  { unit, entity, referrers, store, kind }: Subject,
  node: Figures,
  hits: HistoryPoint[],
  holding: string,
): Finding[] {
  // What is reached through a relation is used without a lookup, and would be kept by its referrer anyway.
  if (referrers.length > 0) return [];
  const keepsMany = isSized(node.type) ? node.size >= LARGE_CACHE : node.type === "FULL" || node.type === "SOFT";
  const hours = distinct(hits.map(({ step }) => step)).length;
  if (!keepsMany || hours < HOURS_TO_CALL_UNUSED) return [];
  const answered = sum(hits, ({ mean }) => mean * 3_600);
  if ((answered / hours) * 24 >= node.entries / 100) return [];

  const type = isSized(node.type) ? node.type : "SOFT_WEAK";
  const request = { kind: "cache.configure", entity, unit, size: MODEST_SIZE, ...(type === node.type ? {} : { type }) };
  return [
    {
      kind: "cache.unused",
      severity: "advice",
      title: `The ${entity} cache is large and hardly used`,
      evidence: `${holding}, and has answered ${counted(Math.round(answered), "lookup")}${kind === "application" ? "" : " by id"} in ${counted(hours, "hour")}.`,
      subject: { unit, entity },
      // A store cannot change its type, and takes no annotation.
      action: store && type !== node.type ? undefined : { label: `Limit to ${formatCount(MODEST_SIZE)}`, request },
      snippet: store
        ? undefined
        : { label: `On ${entity}`, text: `@Cache(type = CacheType.${type}, size = ${MODEST_SIZE})` },
    },
  ];
}

const weeks = new WeakMap<HistoryStore, { to: number; read: Map<string, HistoryPoint[]> }>();

/** Findings are worked out for every view of the overview, and whole hours change only once an hour. */
async function readWeek(history: HistoryStore, what: Pick<HistoryQuery, "nodeIds" | "keys">): Promise<HistoryPoint[]> {
  // The last minutes of an hour are rolled up a little after it.
  const to = Math.floor((Date.now() - HOUR / 6) / HOUR) * HOUR;
  const kept = weeks.get(history);
  const week = kept?.to === to ? kept : { to, read: new Map<string, HistoryPoint[]>() };
  weeks.set(history, week);
  const key = JSON.stringify(what);
  const known = week.read.get(key);
  if (known) return known;
  const { points, problem } = await history.read({ ...what, from: to - HOURS_READ * HOUR, to, stepMs: HOUR });
  if (!problem) week.read.set(key, points);
  return points;
}
