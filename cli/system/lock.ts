import { randomUUID } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readJson, writeJson } from "./files";
import { identify, isRunning, processIdentity } from "./identity";
import type { Lifetime } from "./lifetime";

/**
 * Holds a lock until the lifetime ends. While another process has it, `onBusy` is called with that process's pid, and
 * may throw to give up.
 *
 * Each contender files a claim and then looks for others, so two can never both find themselves alone. A dead
 * process's claim does not count, which makes the lock free the instant its holder is killed, with no timeout to await.
 */
export async function holdLock(directory: string, lifetime: Lifetime, onBusy: (pid: number) => void): Promise<void> {
  const claim = join(directory, `${randomUUID()}.json`);
  const withdraw = (): void => rmSync(claim, { force: true });
  lifetime.defer(withdraw);
  for (;;) {
    lifetime.signal.throwIfAborted();
    writeJson(claim, identify(process.pid));
    const rival = findOtherHolder(directory, claim);
    if (rival === undefined) return;
    withdraw();
    onBusy(rival);
    // A random wait, so that two processes that both backed off do not collide again.
    await sleep(100 + Math.random() * 200);
  }
}

function findOtherHolder(directory: string, ownClaim: string): number | undefined {
  for (const name of readdirSync(directory)) {
    const claim = join(directory, name);
    if (claim === ownClaim || !name.endsWith(".json")) continue;
    const claimant = readJson(claim, processIdentity);
    if (claimant && isRunning(claimant)) return claimant.pid;
    // Only a claim that was read is removed: one that is missing may be filed again at any moment.
    if (claimant) rmSync(claim, { force: true });
  }
  return undefined;
}
