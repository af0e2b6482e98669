import type { Database } from "@/lib/base/db/client";
import { formatCount } from "@/lib/base/values/words";
import { batchRowsByApp } from "@/lib/engine/fleet/rows-by-app";
import type { Finding } from "./finding";
import { defineFindingKinds } from "./kinds";

defineFindingKinds("node", ["capacity-lost"]);

/** After this long, the smaller number of nodes is taken to be intended. */
export const CAPACITY_REMEMBERED_MS = 3_600_000;

const retiredLately = batchRowsByApp<{ app: string; nodesBefore: number; retiredAt: Date }>(
  (db, apps) => db.direct`
    SELECT app, "nodesBefore", "retiredAt" FROM "RetiredNode"
    WHERE app = ANY(${apps}::text[]) AND "retiredAt" > ${new Date(Date.now() - CAPACITY_REMEMBERED_MS)}
    ORDER BY "nodesBefore" DESC, "retiredAt"`,
);

/** Exactly half is not enough, because a deployment may start a second set of nodes before it ends the first. */
export async function capacityFindings(db: Database, app: string, nodes: number, now: number): Promise<Finding[]> {
  const fullest = (await retiredLately(db, app)).find(
    ({ nodesBefore, retiredAt }) => nodesBefore > 2 * nodes && retiredAt.getTime() > now - CAPACITY_REMEMBERED_MS,
  );
  if (!fullest) return [];
  const before = formatCount(fullest.nodesBefore);
  return [
    {
      kind: "node.capacity-lost",
      severity: "critical",
      title: nodes === 0 ? "No node is left" : `Down to ${formatCount(nodes)} of ${before} nodes`,
      evidence: `Within the last hour the app had ${before}. Those that left have not been replaced.`,
      subject: {},
      since: fullest.retiredAt.toISOString(),
    },
  ];
}
