import { randomUUID } from "node:crypto";
import type { Database } from "@/lib/base/db/client";
import type { Connectable } from "@/lib/engine/fleet/connect";
import type { Versioned } from "@/lib/engine/readings/reading-store";
import { type Share, WHOLE_FLEET } from "@/lib/engine/replicas/membership";

/** Longer than a poll can take, and short enough that another console soon takes over from one that died. */
const LEASE_SECONDS = 10;

export interface Lease extends Versioned, Connectable {
  token: string;
  app: string;
}

/** Takes what is due of this console's share, and what another console has left waiting for a quarter of the interval. */
export function leaseDue(db: Database, share: Share, pollMs: number, most = 100): Promise<Lease[]> {
  return lease(db, { share, graceMs: pollMs / 4, most, only: null });
}

/** Leases a node outside its schedule, unless it is leased already. */
export async function leaseNow(db: Database, nodeId: number): Promise<Lease | undefined> {
  return (await lease(db, { share: WHOLE_FLEET, graceMs: 0, most: 1, only: nodeId }))[0];
}

interface Wanted {
  share: Share;
  graceMs: number;
  most: number;
  /** One node, whether it is due or not. */
  only: number | null;
}

function lease(db: Database, { share, graceMs, most, only }: Wanted): Promise<Lease[]> {
  const { index, count, replicaId = null, awaitsAgents = false } = share;
  const now = Date.now();
  return db.direct<Lease>`
    UPDATE "NodeState"
    SET lease = ${randomUUID()}, "leaseUntil" = now() + make_interval(secs => ${LEASE_SECONDS})
    FROM "Node" node
    WHERE node.id = "nodeId" AND "nodeId" = ANY(ARRAY(
      SELECT "nodeId" FROM "NodeState" WHERE ("leaseUntil" IS NULL OR "leaseUntil" < now())
        AND ("nodeId" = ${only}::int OR ${only}::int IS NULL AND "dueAt" <= CASE
          WHEN coalesce("replicaId" = ${replicaId}, "nodeId" % ${count}::int = ${index}::int) THEN ${new Date(now)}::timestamptz ELSE ${new Date(now - graceMs)}::timestamptz END)
        AND (NOT ${awaitsAgents} OR coalesce("replicaId" = ${replicaId}, true))
      ORDER BY "dueAt" LIMIT ${most} FOR UPDATE SKIP LOCKED))
    RETURNING lease AS token, "nodeId", version, app, url, "user", ca, "serverName", "clientCert", "originHeader",
      "sealedPassword", "sealedToken", "sealedClientKey", origin::text, instance, "missedPolls"`;
}

/** Polls keep to the clock's grid, so that every step of a chart holds one; each node has its own offset within it. */
export function nextDue(nodeId: number, now: number, pollMs: number): Date {
  const offset = (nodeId * 97) % (pollMs / 2);
  return new Date((Math.floor(now / pollMs) + 1) * pollMs + offset);
}
