import { setTimeout as sleep } from "node:timers/promises";
import { logFailure } from "./log";

export interface Running {
  stop(): Promise<void>;
}

/** Runs `task` again and again, never two at once. A run of failures is logged once, and does not end the loop. */
export function repeat(name: string, everyMs: number, task: (stopping: AbortSignal) => Promise<void>): Running {
  const stopping = new AbortController();
  const loop = (async () => {
    let failing = false;
    while (!stopping.signal.aborted) {
      try {
        await task(stopping.signal);
        failing = false;
      } catch (error) {
        if (!failing) logFailure(name, error);
        failing = true;
      }
      await sleep(everyMs, undefined, { signal: stopping.signal }).catch(() => {});
    }
  })();
  return {
    stop: () => {
      stopping.abort();
      return loop;
    },
  };
}
