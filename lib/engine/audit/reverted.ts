import type { AuditRow } from "@/lib/base/db/generated/client";
import { REVERT } from "@/lib/engine/contracts/action";
import type { Services } from "@/lib/engine/contracts/services";
import { intentOf, type ReadEntry, withResults } from "./results";

/** The ids of those entries that have been reverted wherever they were applied. */
export async function revertedAmong(services: Services, entries: ReadEntry[]): Promise<Set<string>> {
  if (entries.length === 0) return new Set();
  const oldest = Math.min(...entries.map(({ row }) => Number(row.id)));
  const ids = new Set<unknown>(entries.map(({ row }) => row.actionId));
  const revertedId = (row: AuditRow): unknown => intentOf(row).input.id;
  const later = await services.db.auditRow.findMany({ where: { kind: REVERT, phase: "intent", id: { gt: oldest } } });
  const reverts = await withResults(
    services.db,
    later.filter((row) => ids.has(revertedId(row))),
  );
  const done = entries.filter((entry) =>
    isReverted(
      entry,
      reverts.filter(({ row }) => revertedId(row) === entry.row.actionId),
    ),
  );
  return new Set(done.map(({ row }) => row.actionId));
}

function isReverted(entry: ReadEntry, reverts: ReadEntry[]): boolean {
  const effective = reverts.filter(({ results }) => results.some(({ outcome }) => outcome === "applied"));
  // The reconciler takes the removal of a kept change to the nodes that missed it.
  if (effective.some(({ intent }) => intent.undoesKept)) return true;
  const finished = effective.flatMap(nodesOf).filter(({ id, outcome }) => outcome === "applied" || id === null);
  return nodesOf(entry)
    .filter(({ outcome }) => outcome === "applied")
    .every((node) => finished.some(({ id, name }) => (id && node.id ? id === node.id : name === node.name)));
}

function nodesOf({ intent, results }: ReadEntry): { id: number | null | undefined; name: string; outcome: string }[] {
  return results.map(({ node, outcome }, index) => ({ id: intent.nodeIds?.[index], name: node, outcome }));
}
