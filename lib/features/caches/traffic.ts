/** Look-ups of the recent past. Each sum halves every `HALF_LIFE_MS`, so no window of samples needs keeping. */
export interface RecentTraffic {
  hits: number;
  misses: number;
  seconds: number;
}

export interface Counters {
  hits: number;
  misses: number;
}

const HALF_LIFE_MS = 10_000;

export const NO_TRAFFIC: RecentTraffic = { hits: 0, misses: 0, seconds: 0 };

export function advance(recent: RecentTraffic, from: Counters, to: Counters, elapsedMs: number): RecentTraffic {
  const kept = 0.5 ** (elapsedMs / HALF_LIFE_MS);
  return {
    hits: recent.hits * kept + (to.hits - from.hits),
    misses: recent.misses * kept + (to.misses - from.misses),
    seconds: recent.seconds * kept + elapsedMs / 1000,
  };
}

export interface Rates {
  hitRate: number | null;
  lookupsPerSecond: number | null;
}

/** A single look-up has faded to this after about a minute, and the cache is then called idle. */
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
