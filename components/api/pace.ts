/** A read that is slow to answer is costly, and rests this many times as long as it took. */
const REST_PER_READING_TIME = 4;
const MAX_REST_MS = 10_000;

/** An app's present figures may be read this often. */
const APP_REST_MS = 1_000;
/** History, and what is about no one app: in a large fleet, some poll changes that all the time. */
const OTHER_REST_MS = 3_000;

export function leastRestOf(path: string, app: string | undefined): number {
  return app === undefined || path.includes("/history") ? OTHER_REST_MS : APP_REST_MS;
}

/**
 * Turns any number of calls to read again into reads with a rest between them. The first is read at once, and one
 * that comes during a read or a rest is read after it, so the last change is never missed.
 */
export function paced(read: () => Promise<unknown>, leastRestMs: number): () => void {
  let state: "idle" | "busy" | "due" = "idle";

  async function run(): Promise<void> {
    state = "busy";
    const start = performance.now();
    await Promise.allSettled([read()]);
    const restMs = Math.max(leastRestMs, Math.min(REST_PER_READING_TIME * (performance.now() - start), MAX_REST_MS));
    setTimeout(() => {
      if (state === "due") run();
      else state = "idle";
    }, restMs);
  }

  return () => {
    if (state === "idle") run();
    else state = "due";
  };
}
