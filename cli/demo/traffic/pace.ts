const MAX_IN_FLIGHT = 4;

/** Repeats a task at a steady rate until the signal aborts. A slow server gets fewer requests, never a queue of them. */
export function repeat(perSecond: number, signal: AbortSignal, task: () => Promise<unknown>): void {
  if (signal.aborted) return;
  let inFlight = 0;
  const timer = setInterval(async () => {
    if (inFlight >= MAX_IN_FLIGHT) return;
    inFlight++;
    // Stopping a node and revoking a token are things to try in the demo. The console reports them; traffic goes on.
    await task().catch(() => {});
    inFlight--;
  }, 1000 / perSecond);
  signal.addEventListener("abort", () => clearInterval(timer));
}
