import { formatRoughDuration } from "@/lib/base/values/duration";
import { counted, listed } from "@/lib/base/values/words";
import type { Listener, WatchedTable } from "@/lib/protocols/connector/listener";
import { explain, explainAll } from "./causes";
import type { Explanation } from "./explanation";

/** Worst first. */
export const HEALTHS = ["broken", "unregistered", "degraded", "healthy"] as const;
export type Health = (typeof HEALTHS)[number];

export type Verdict = { health: Health } & Partial<Explanation>;

/** The connector sends a heartbeat every 2 seconds, and itself gives up on one after at most 12. */
const MAX_SILENCE_MS = 18_000;
const HIGH_LAG_MS = 2_000;
/** A pooler may pass some notifications and lose others, so one good heartbeat after a lost one proves little. */
const RECOVERY_MS = 10_000;

const HEALTHY: Verdict = { health: "healthy" };

/** A heartbeat that has been under way for longer than the last one took already shows a greater lag. */
export function lagOf({ state, heartbeat }: Listener): number | null {
  if (state !== "listening" || !heartbeat || heartbeat.lagMs === null) return null;
  return Math.max(heartbeat.lagMs, heartbeat.waitingMs ?? 0);
}

export function worstOf<Row extends { health: Health }>(rows: readonly [Row, ...Row[]]): Row {
  return rows.reduce((worst, row) => (HEALTHS.indexOf(row.health) < HEALTHS.indexOf(worst.health) ? row : worst));
}

export function listenerHealth(listener: Listener): Verdict {
  const { source, state, fault, error, checkFault, heartbeat, lastFault, stateAgeMs = 0 } = listener;
  if (state === "failed") {
    return { health: "broken", ...(fault ? explain(fault, source) : { cause: error ?? "The listener has failed." }) };
  }
  if (state === "connecting") {
    return {
      health: stateAgeMs > MAX_SILENCE_MS ? "broken" : "degraded",
      ...(checkFault ? explain(checkFault, source) : { cause: "The listener is connecting." }),
    };
  }
  if (checkFault) return { health: "degraded", ...explain(checkFault, source) };
  if (heartbeat?.ageMs && heartbeat.ageMs > MAX_SILENCE_MS) {
    return {
      health: "broken",
      cause: `No heartbeat has come back for ${formatRoughDuration(heartbeat.ageMs)}, so the listener is stuck.`,
      fix: "Look at the threads whose names start with beandeck in a thread dump, and restart the node.",
    };
  }
  const lagMs = lagOf(listener) ?? 0;
  if (lagMs > HIGH_LAG_MS) {
    return {
      health: "degraded",
      cause: `Changes take ${formatRoughDuration(lagMs)} or more to arrive.`,
      fix: "Look for an overloaded node, database or network.",
    };
  }
  if (lastFault?.code === "HEARTBEAT_LOST" && stateAgeMs < RECOVERY_MS) {
    return { health: "degraded", ...explain(lastFault, source) };
  }
  return HEALTHY;
}

function registrationHealth(table: WatchedTable, listener: Listener): Verdict {
  const [first, ...others] = table.faults ?? [];
  if (!first) {
    if (table.registered) return HEALTHY;
    return table.error
      ? { health: "unregistered", cause: table.error }
      : { health: "degraded", cause: "Its registration has not been checked yet." };
  }
  const health = table.registered ? "degraded" : table.everRegistered ? "broken" : "unregistered";
  return { health, ...explainAll([first, ...others], listener) };
}

/** What the comparison with the rows has found counts for more than any heartbeat. */
function contentHealth({ entities }: WatchedTable, { stale = [], clearFaults = [], source }: Listener): Verdict {
  const uncleared = clearFaults.find(({ subject }) => entities.includes(subject ?? ""));
  if (uncleared) return { health: "broken", ...explain(uncleared, source) };
  const [first, ...others] = stale.filter(({ entity }) => entities.includes(entity));
  if (!first) return HEALTHY;
  const difference = first.deleted ? "its row is gone" : `it differs from its row in ${listed(first.columns, 3)}`;
  const more =
    others.length > 0
      ? ` So ${others.length === 1 ? "is" : "are"} ${counted(others.length, "other entry", "other entries")}.`
      : "";
  return {
    health: "degraded",
    cause: `${first.entity} ${first.id} is stale: ${difference}, and no change arrived for it.${more}`,
    fix: "Invalidate it. Then look for a writer that the listener cannot hear, or for code that changes a cached object.",
  };
}

export function tableHealth(listener: Listener, table: WatchedTable): Verdict {
  return worstOf([contentHealth(table, listener), listenerHealth(listener), registrationHealth(table, listener)]);
}
