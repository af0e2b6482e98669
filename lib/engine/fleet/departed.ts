import type { Transaction } from "@/lib/base/db/client";

/** The nodes that have signed off or left DNS, and have since stopped answering. Each id comes with the reason. */
export async function findDeparted(tx: Transaction, app?: string): Promise<Map<number, string>> {
  // A failed lookup has no `resolvedAt`, and says nothing of who is gone.
  const departed = await tx.$queryRaw<{ id: number; signedOff: boolean }[]>`
    SELECT node.id, discovery.id IS NULL AS "signedOff"
    FROM "Node" node JOIN "NodeState" state ON "nodeId" = node.id
      LEFT JOIN "Discovery" discovery ON discovery.id = "discoveryId"
    WHERE state.problem IS NOT NULL AND node.origin NOT IN ('admin', 'config')
      AND (${app ?? null}::text IS NULL OR node.app = ${app ?? null})
      AND (discovery.id IS NULL AND "signedOffAt" IS NOT NULL OR "resolvedAt" > "announcedAt")`;
  return new Map(departed.map(({ id, signedOff }) => [id, signedOff ? "Its JVM signed off." : "It has left DNS."]));
}
