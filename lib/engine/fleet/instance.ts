import type { Transaction } from "@/lib/base/db/client";
import type { Node } from "@/lib/base/db/generated/client";

/**
 * Records that a node is now another JVM, or with null whichever answers its next poll. It does nothing if the node's
 * instance or address has changed since the caller read them.
 */
export async function setInstance(
  tx: Transaction,
  { id, url, instance: known }: Pick<Node, "id" | "url" | "instance">,
  instance: string | null,
  now = Date.now(),
): Promise<void> {
  if (instance === known) return;
  await tx.$executeRaw`
    WITH before AS (
      SELECT id, app, instance, "instanceSince" FROM "Node"
      WHERE id = ${id} AND url = ${url} AND instance IS NOT DISTINCT FROM ${known}::text FOR NO KEY UPDATE),
    ended AS (
      INSERT INTO "EndedJvm" (app, "startedAt", "endedAt")
      SELECT app, "instanceSince", "answeredAt" FROM before JOIN "NodeState" ON "nodeId" = id
      WHERE instance IS NOT NULL AND "answeredAt" >= "instanceSince")
    UPDATE "Node" node SET instance = ${instance}::text, "instanceSince" = ${new Date(now)}, "signedOffAt" = NULL
    FROM before WHERE node.id = before.id`;
}
