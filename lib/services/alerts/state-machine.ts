import type { Alert, AlertRule } from "@/lib/base/db/generated/client";

/** What one evaluation made of one subject. `unknown` is the lack of data, which is evidence of nothing. */
export type Seen = "breach" | "clear" | "unknown";

export type Progress = Pick<Alert, "state" | "seen" | "seenAt" | "heldMs">;

/** A breach that was last seen this long ago says nothing about the present one. */
const FORGET_MS = 5 * 60_000;

/**
 * The next state of an alert; undefined when there is none, as after a breach that did not last.
 * Only time between two evaluations that saw the same thing counts, and at most two polls of it, so that neither a gap
 * in the data nor a console that was stopped counts as a sustained breach or recovery.
 */
export function advance(
  previous: Progress | undefined,
  seen: Seen,
  { forMs, resolveAfterMs }: Pick<AlertRule, "forMs" | "resolveAfterMs">,
  { now, pollMs }: { now: number; pollMs: number },
): Progress | undefined {
  const gapMs = previous ? now - previous.seenAt.getTime() : 0;
  const forgotten = previous?.state === "pending" && gapMs > Math.max(FORGET_MS, 3 * pollMs);
  const was = forgotten ? undefined : previous;
  if (seen === "unknown") return was && { state: was.state, seenAt: was.seenAt, heldMs: was.heldMs, seen };

  const seenAt = new Date(now);
  const heldMs = (was?.heldMs ?? 0) + (was?.seen === seen ? Math.min(gapMs, 2 * pollMs) : 0);
  if (was?.state === "firing") {
    if (seen === "breach") return { state: "firing", seen, seenAt, heldMs: 0 };
    return { state: heldMs >= resolveAfterMs ? "resolved" : "firing", seen, seenAt, heldMs };
  }
  if (seen === "clear") return undefined;
  return heldMs >= forMs ? { state: "firing", seen, seenAt, heldMs: 0 } : { state: "pending", seen, seenAt, heldMs };
}
