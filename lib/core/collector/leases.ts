import { randomUUID } from "node:crypto";
import type { Database } from "../db/client";
import type { StoredReadings } from "./probe";

/** Longer than a poll can take, and short enough that another console soon takes over from one that died. */
const LEASE_SECONDS = 10;

export interface Lease {
  token: string;
  nodeId: number;
  readings: StoredReadings;
}

/** Takes the nodes that are due and that nobody holds; or, given ids, those of them that nobody holds. */
export function takeLeases(db: Database, nodeIds?: readonly number[]): Promise<Lease[]> {
  return db.$queryRaw<Lease[]>`
    UPDATE "NodeState"
    SET lease = ${randomUUID()}, "leaseUntil" = now() + make_interval(secs => ${LEASE_SECONDS})
    WHERE "nodeId" IN (
      SELECT "nodeId" FROM "NodeState"
      WHERE ("leaseUntil" IS NULL OR "leaseUntil" < now())
        AND CASE WHEN ${nodeIds === undefined} THEN "dueAt" <= ${new Date()} ELSE "nodeId" = ANY(${nodeIds ?? []}::int[]) END
      FOR UPDATE SKIP LOCKED)
    RETURNING lease AS token, "nodeId", readings`;
}

/** Polls keep to the clock's grid, so that every step of a chart holds one; each node has its own offset within it. */
export function nextDue(nodeId: number, now: number, pollMs: number): Date {
  const offset = (nodeId * 97) % (pollMs / 2);
  return new Date((Math.floor(now / pollMs) + 1) * pollMs + offset);
}
