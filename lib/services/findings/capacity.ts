import type { Database } from "@/lib/base/db/client";
import { formatCount } from "@/lib/base/values/words";
import type { Finding } from "./finding";
import { defineFindingKinds } from "./kinds";

defineFindingKinds("node", ["capacity-lost"]);

/** After this long, the smaller number of nodes is taken to be intended. */
export const CAPACITY_REMEMBERED_MS = 3_600_000;

/** Exactly half is not enough, because a deployment may start a second set of nodes before it ends the first. */
export async function capacityFindings(db: Database, app: string, nodes: number, now: number): Promise<Finding[]> {
  const [fullest] = await db.$queryRaw<{ nodesBefore: number; retiredAt: Date }[]>`
    SELECT "nodesBefore", "retiredAt" FROM "RetiredNode"
    WHERE app = ${app} AND "retiredAt" > ${new Date(now - CAPACITY_REMEMBERED_MS)} AND "nodesBefore" > ${2 * nodes}
    ORDER BY "nodesBefore" DESC, "retiredAt" LIMIT 1`;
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
