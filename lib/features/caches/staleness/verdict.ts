import type { Check } from "../model/cache";

const VERDICT_HOLDS_MS = 3_600_000;

/**
 * The check that describes a cache now. A node reports only its latest check, so the verdict of the poll before is
 * carried over while that one runs, if it has failed, or if it is a sample that may have missed what was found.
 */
export function verdictOf(latest: Check, earlier: Check | null | undefined, sinceMs: number): Check | null {
  const carried = earlier ? { ...earlier, ageMs: (earlier.ageMs ?? 0) + sinceMs, remaining: latest.remaining } : null;
  const standing = carried && isRecent(carried) ? carried : null;
  if (latest.state !== "done" || (standing && mayHaveMissed(latest, standing))) return standing;
  return isRecent(latest) ? latest : null;
}

/** The entries that are known to be stale still. */
export function staleLeft({ remaining, stale, repaired }: Check): number {
  return remaining ?? stale - repaired;
}

function isRecent({ ageMs }: Check): boolean {
  return (ageMs ?? 0) < VERDICT_HOLDS_MS;
}

/** A connector that reports `remaining` keeps track of the earlier entries itself. */
function mayHaveMissed(latest: Check, earlier: Check): boolean {
  return latest.remaining === undefined && latest.total < latest.population && staleLeft(latest) < staleLeft(earlier);
}
