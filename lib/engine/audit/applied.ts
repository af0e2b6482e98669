import type { Database } from "@/lib/base/db/client";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { spansOf } from "./app-names";

const LAST_ID = 2n ** 63n - 1n;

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
  const spans = await spansOf(db, [app]);
  const rows = await db.$queryRaw<AppliedResult[]>`
    SELECT DISTINCT ON (result->>'node') at, result
    FROM "AuditRow" CROSS JOIN json_array_elements(coalesce(data->'nodeResults', json_build_array(data))) result
    JOIN unnest(${spans.map(({ name }) => name)}::text[], ${spans.map(({ after }) => String(after))}::bigint[],
      ${spans.map(({ last = LAST_ID }) => String(last))}::bigint[]) span(name, after, last)
      ON app = span.name AND id > span.after AND id <= span.last
    WHERE kind = ${kind} AND phase = 'outcome' AND outcome = 'applied'
      AND at > ${new Date(since)} AND result::jsonb @> ${JSON.stringify(containing)}::jsonb
    ORDER BY result->>'node', id DESC`;
  return new Map(rows.map((row) => [row.result.node, row]));
}
