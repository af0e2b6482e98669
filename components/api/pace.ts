/** A read that is slow to answer is costly, and rests this many times as long as it took. */
const REST_PER_READING_TIME = 4;
const LONGEST_REST_MS = 10_000;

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
    const restMs = Math.max(
      leastRestMs,
      Math.min(REST_PER_READING_TIME * (performance.now() - start), LONGEST_REST_MS),
    );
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
