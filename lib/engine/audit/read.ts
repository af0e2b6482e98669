import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { AuditRow } from "@/lib/base/db/generated/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { NodeResult, ValuesSchema } from "@/lib/engine/contracts/action-result";
import type { Services } from "@/lib/engine/contracts/services";
import type { Intent } from "./write";

export const SettingSummary = z
  .object({
    subject: z.string(),
    values: ValuesSchema,
    replaced: ValuesSchema.optional().describe("The desired values before it. Absent if it was not kept"),
  })
  .describe("What a change to a cache or pool set");

export const AuditEntry = z.object({
  id: z.string(),
  at: z.iso.datetime(),
  actor: z.string(),
  app: z.string().nullable(),
  kind: z.string(),
  title: z.string(),
  reason: z.string().optional(),
  input: z.record(z.string(), z.unknown()),
  results: z.array(NodeResult.extend({ settledAt: z.iso.datetime().optional() })),
  setting: SettingSummary.optional(),
  revertible: z.boolean(),
});
export type AuditEntry = z.infer<typeof AuditEntry>;

const MAX_MARKERS = 200;

/** Joins each intent with the latest word on each of its nodes. */
export async function entriesOf({ db, actions }: Services, intents: AuditRow[]): Promise<AuditEntry[]> {
  const rows = await db.auditRow.findMany({
    where: { actionId: { in: intents.map(({ actionId }) => actionId) }, phase: { not: "intent" } },
    orderBy: { id: "asc" },
  });
  const latest = new Map(
    rows.map(({ actionId, phase, at, data }) => {
      const result = data as NodeResult;
      return [
        `${actionId} ${result.node}`,
        phase === "settlement" ? { ...result, settledAt: at.toISOString() } : result,
      ];
    }),
  );
  const invertible = new Set(actions.flatMap(({ kind, inverse }) => (inverse ? [kind] : [])));

  return intents.map((row) => {
    const { actor, title, reason, input, nodes, setting } = intentOf(row);
    const results = nodes.map(
      (node): NodeResult =>
        latest.get(`${row.actionId} ${node}`) ?? { node, outcome: "unknown", reason: "No outcome is recorded yet." },
    );
    const revertible = invertible.has(row.kind) && tookEffect(results);
    return {
      id: row.actionId,
      at: row.at.toISOString(),
      actor,
      app: row.app,
      kind: row.kind,
      title,
      reason,
      input,
      results,
      setting,
      revertible,
    };
  });
}

export function findEntry(services: Services, app: string, actionId: string): ResultAsync<AuditEntry, Problem> {
  return ResultAsync.fromSafePromise(services.db.auditRow.findMany({ where: { app, actionId, phase: "intent" } }))
    .map((intents) => entriesOf(services, intents))
    .andThen(([entry]) => (entry ? ok(entry) : err(problem(404, `${app} has no action with the id ${actionId}.`))));
}

/** The changes that took effect in an app, for the markers on its charts. */
export async function appliedChanges(
  services: Services,
  app: string,
  since: number,
): Promise<{ id: string; at: number; title: string; actor: string }[]> {
  const intents = await services.db.auditRow.findMany({
    where: { app, phase: "intent", at: { gte: new Date(since) } },
    orderBy: { at: "desc" },
    take: MAX_MARKERS,
  });
  const changing = intents.filter((row) => !intentOf(row).changesNothing);
  return (await entriesOf(services, changing))
    .filter(({ results }) => tookEffect(results))
    .map(({ id, at, title, actor }) => ({ id, at: Date.parse(at), title, actor }));
}

function intentOf(row: AuditRow): Intent {
  return row.data as unknown as Intent;
}

function tookEffect(results: NodeResult[]): boolean {
  return results.some(({ outcome }) => outcome === "applied");
}
