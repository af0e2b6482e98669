import type { Services } from "@/lib/engine/contracts/services";
import { CAPACITY_REMEMBERED_MS } from "@/lib/services/findings/capacity";
import type { ListedFinding } from "@/lib/services/findings/finding";
import { findingsWithoutNodes } from "@/lib/services/findings/findings";

/** The apps whose nodes have all retired, for as long as that is a finding. It is none if somebody removed them. */
export async function findEmptiedApps({ db }: Services): Promise<{ app: string; findings: ListedFinding[] }[]> {
  const now = Date.now();
  const rows = await db.direct<{ app: string }>`
    SELECT app FROM "RetiredNode" WHERE "retiredAt" > ${new Date(now - CAPACITY_REMEMBERED_MS)}
    EXCEPT SELECT app FROM "Node" ORDER BY app`;
  const apps = await Promise.all(
    rows.map(async ({ app }) => ({
      app,
      findings: await findingsWithoutNodes(db, app, now),
    })),
  );
  return apps.filter(({ findings }) => findings.length > 0);
}
