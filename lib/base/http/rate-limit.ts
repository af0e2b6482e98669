import { LRUCache } from "lru-cache";

/** Long enough for a page that reads many things at once, or a script that adds a fleet. */
const WINDOW_SECONDS = 10;

/** Counts a request, and answers the seconds that its caller has to wait, or 0. */
export type RateLimit = (caller: string) => number;

export function rateLimit(perSecond: number): RateLimit {
  const windows = new LRUCache<string, { endsAt: number; requests: number }>({ max: 10_000 });
  return (caller) => {
    const now = Date.now();
    const known = windows.get(caller);
    const window = known && known.endsAt > now ? known : { endsAt: now + WINDOW_SECONDS * 1000, requests: 0 };
    windows.set(caller, window);
    return ++window.requests > perSecond * WINDOW_SECONDS ? Math.ceil((window.endsAt - now) / 1000) : 0;
  };
}
