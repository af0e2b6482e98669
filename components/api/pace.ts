/** A read that is slow to answer is costly, so the next one waits this many times as long as it took. */
const PAUSE_PER_READ_TIME = 4;
const MAX_PAUSE_MS = 10_000;

/** An app's present figures may be read this often. */
const APP_REST_MS = 1_000;
/** History, and what is about no one app: in a large fleet, some poll changes that all the time. */
const OTHER_REST_MS = 3_000;

export function leastRestOf(path: string, app: string | undefined): number {
  return app === undefined || path.includes("/history") ? OTHER_REST_MS : APP_REST_MS;
}

/**
 * Throttles requests to refetch. The first runs at once, and one that comes during a read or a pause runs after it, so the last change is never missed.
 */
export function paced(read: () => Promise<unknown>, minPauseMs: number): () => void {
  let state: "idle" | "busy" | "due" = "idle";

  async function run(): Promise<void> {
    state = "busy";
    const start = performance.now();
    await Promise.allSettled([read()]);
    const pauseMs = Math.max(minPauseMs, Math.min(PAUSE_PER_READ_TIME * (performance.now() - start), MAX_PAUSE_MS));
    setTimeout(() => {
      if (state === "due") run();
      else state = "idle";
    }, pauseMs);
  }

  return () => {
    if (state === "idle") run();
    else state = "due";
  };
}
