import type { Database } from "@/lib/base/db/client";
import type { AuditRow } from "@/lib/base/db/generated/client";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { Intent, SharedOutcome } from "./write";

export interface ReadEntry {
  row: AuditRow;
  intent: Intent;
  /** In the order of the intent's nodes. */
  results: (NodeResult & { settledAt?: string })[];
}

/** Joins each intent with the latest result of each of its nodes. */
export async function withResults(db: Database, intents: AuditRow[]): Promise<ReadEntry[]> {
  if (intents.length === 0) return [];
  const rows = await db.auditRow.findMany({
    where: { actionId: { in: intents.map(({ actionId }) => actionId) }, phase: { not: "intent" } },
    orderBy: { id: "asc" },
  });
  const latest = new Map(
    rows.flatMap(({ actionId, phase, at, data }) =>
      ((data as Partial<SharedOutcome>).nodeResults ?? [data as NodeResult]).map(
        (result) =>
          [
            `${actionId} ${result.node}`,
            phase === "settlement" ? { ...result, settledAt: at.toISOString() } : result,
          ] as const,
      ),
    ),
  );
  return intents.map((row) => {
    const intent = intentOf(row);
    const results = intent.nodes.map(
      (node): NodeResult =>
        latest.get(`${row.actionId} ${node}`) ?? { node, outcome: "unknown", reason: "No outcome is recorded yet." },
    );
    return { row, intent, results };
  });
}

export function intentOf(row: AuditRow): Intent {
  return row.data as unknown as Intent;
}

export function tookEffect(results: NodeResult[]): boolean {
  return results.some(({ outcome }) => outcome === "applied");
}
