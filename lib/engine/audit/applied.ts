import type { Database } from "@/lib/base/db/client";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { rowsOfAppsSql } from "./search";

export interface AppliedResult {
  at: Date;
  result: NodeResult;
}

interface Wanted {
  app: string;
  kind: string;
  since: number;
  /** Fields that the result must have, at any depth. */
  containing: object;
}

/** By node, the latest result of an action that was applied there, whether or not it shares its row with other nodes. */
export async function latestApplied(
  db: Database,
  { app, kind, since, containing }: Wanted,
): Promise<Map<string, AppliedResult>> {
  const rows = await db.$queryRaw<AppliedResult[]>`
    SELECT DISTINCT ON (result->>'node') at, result
    FROM "AuditRow", json_array_elements(coalesce(data->'nodeResults', json_build_array(data))) result
    WHERE ${await rowsOfAppsSql(db, [app])} AND kind = ${kind} AND phase = 'outcome' AND outcome = 'applied'
      AND at > ${new Date(since)} AND result::jsonb @> ${JSON.stringify(containing)}::jsonb
    ORDER BY result->>'node', id DESC`;
  return new Map(rows.map((row) => [row.result.node, row]));
}
