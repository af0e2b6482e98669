import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";

/** Fewer than the database has connections. */
const MAX_CONCURRENT = 4;
/** A read that takes longer is waiting for a JVM, and must not hold up the others. */
const MAX_SLOT_MS = 250;

export type ReadLimiter = <T>(work: () => Promise<T>) => Promise<T>;

/** Makes reads queue among themselves, so that however many pages are open, polls and actions never wait behind them. */
export function limitConcurrentReads(): ReadLimiter {
  const limit = pLimit(MAX_CONCURRENT);
  return (work) =>
    new Promise((resolve, reject) => {
      limit(() => Promise.race([work().then(resolve, reject), sleep(MAX_SLOT_MS, undefined, { ref: false })]));
    });
}
