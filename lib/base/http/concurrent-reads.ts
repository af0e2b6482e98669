import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";

/** Fewer than the database has connections. */
const AT_ONCE = 4;
/** A read that takes longer is waiting for a JVM, and must not hold up the others. */
const TURN_MS = 250;

export type InTurn = <T>(work: () => Promise<T>) => Promise<T>;

/** Makes reads queue among themselves, so that however many pages are open, polls and actions never wait behind them. */
export function takingTurns(): InTurn {
  const limit = pLimit(AT_ONCE);
  return (work) =>
    new Promise((resolve, reject) => {
      limit(() => Promise.race([work().then(resolve, reject), sleep(TURN_MS, undefined, { ref: false })]));
    });
}
