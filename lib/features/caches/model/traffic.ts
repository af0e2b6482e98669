import { extended } from "@/lib/base/values/collections";
import type { Previous } from "@/lib/engine/readings/probe";

/** Lookups of the recent past. Each sum halves every `HALF_LIFE_MS`, so no window of samples needs keeping. */
export interface RecentTraffic {
  hits: number;
  misses: number;
  seconds: number;
}

interface Counters {
  hits: number;
  misses: number;
}

const HALF_LIFE_MS = 10_000;

const NO_TRAFFIC: RecentTraffic = { hits: 0, misses: 0, seconds: 0 };

function advance(recent: RecentTraffic, from: Counters, to: Counters, elapsedMs: number): RecentTraffic {
  const kept = 0.5 ** (elapsedMs / HALF_LIFE_MS);
  return {
    hits: inThousandths(recent.hits * kept + (to.hits - from.hits)),
    misses: inThousandths(recent.misses * kept + (to.misses - from.misses)),
    seconds: inThousandths(recent.seconds * kept + elapsedMs / 1000),
  };
}

/** Further digits would be a fifth of what is stored of each poll. Cut rather than rounded, so that a sum fades to zero. */
function inThousandths(sum: number): number {
  return Math.floor(sum * 1000) / 1000;
}

/** A cache's counters since `epoch`; null where they are not reported. */
type Counted = { epoch: string } & Record<keyof Counters, number | null>;

export type WithTraffic<Cache> = Cache & { recent: RecentTraffic };

/** Lookups counted over a longer gap than this are not recent. */
const MAX_GAP_MS = 10 * 60_000;

/** Starts afresh where the counters have, or where the last reading is too old. */
export function trafficSince(before: WithTraffic<Counted> | undefined, cache: Counted, ageMs: number): RecentTraffic {
  const continues =
    ageMs < MAX_GAP_MS &&
    before?.epoch === cache.epoch &&
    hasCounters(before) &&
    hasCounters(cache) &&
    before.hits <= cache.hits &&
    before.misses <= cache.misses;
  return continues ? advance(before.recent, before, cache, ageMs) : NO_TRAFFIC;
}

export function withRecentTraffic<Cache extends Counted>(
  caches: Cache[],
  identity: readonly (keyof Cache)[],
  previous?: Previous<WithTraffic<Cache>[]>,
): WithTraffic<Cache>[] {
  const { value = [], ageMs = MAX_GAP_MS } = previous ?? {};
  const keyOf = (cache: Cache): string => JSON.stringify(identity.map((field) => cache[field]));
  const earlier = new Map(value.map((cache) => [keyOf(cache), cache]));
  return caches.map((cache) => extended(cache, { recent: trafficSince(earlier.get(keyOf(cache)), cache, ageMs) }));
}

function hasCounters<Cache extends Counted>(cache: Cache): cache is Cache & Counters {
  return cache.hits !== null && cache.misses !== null;
}

export interface Rates {
  hitRate: number | null;
  lookupsPerSecond: number | null;
}

/** A single lookup has faded to this after about a minute, and the cache is then called idle. */
const IDLE_BELOW = 0.02;

/** The rates of several nodes together, each weighing as much as it is used. */
export function ratesOf(nodes: readonly RecentTraffic[]): Rates {
  const measured = nodes.filter(({ seconds }) => seconds > 0);
  if (measured.length === 0) return { hitRate: null, lookupsPerSecond: null };
  const busy = measured.filter(({ hits, misses }) => hits + misses >= IDLE_BELOW);
  const hits = busy.reduce((total, node) => total + node.hits / node.seconds, 0);
  const misses = busy.reduce((total, node) => total + node.misses / node.seconds, 0);
  return { hitRate: busy.length > 0 ? hits / (hits + misses) : null, lookupsPerSecond: hits + misses };
}
