import { setTimeout as sleep } from "node:timers/promises";
import { logFailure, reportFirstFailure } from "./log";

export interface Running {
  stop(): Promise<void>;
}

/** Runs `task` again and again, never two at once. A run of failures is logged once, and does not end the loop. */
export function repeat(name: string, everyMs: number, task: (stopping: AbortSignal) => Promise<void>): Running {
  const stopping = new AbortController();
  const attempt = reportFirstFailure((error) => logFailure(name, error));
  const loop = (async () => {
    while (!stopping.signal.aborted) {
      await attempt(() => task(stopping.signal));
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
