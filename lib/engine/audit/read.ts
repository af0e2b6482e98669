import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { AuditRow } from "@/lib/base/db/generated/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import type { AnyAction } from "@/lib/engine/contracts/action";
import { NodeResult, ValuesSchema } from "@/lib/engine/contracts/action-result";
import { ROLES } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { appNamer } from "./app-names";
import { intentOf, type ReadEntry, tookEffect, withResults } from "./results";
import { revertedAmong } from "./reverted";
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
  revertible: z.boolean().describe("It has an inverse, and is still in effect as far as the console knows"),
  reverted: z.boolean(),
  role: z.enum(ROLES).optional().describe("Of an action on JVMs: the role that may run it, and revert it"),
});
export type AuditEntry = z.infer<typeof AuditEntry>;

export interface RecordedAction {
  entry: AuditEntry;
  intent: Intent;
}

export async function entriesOf(services: Services, intents: AuditRow[]): Promise<AuditEntry[]> {
  const { db, actions, actionHooks } = services;
  const actionOf = ({ row }: ReadEntry): AnyAction | undefined => actions.find(({ kind }) => kind === row.kind);
  const entries = await withResults(db, intents);
  const appOf = await appNamer(db);
  const invertible = entries.filter((entry) => actionOf(entry)?.inverse && tookEffect(entry.results));
  const reverted = await revertedAmong(services, invertible);
  const running = invertible.some(({ intent }) => intent.timed) ? await actionHooks.runningTimers(db) : undefined;

  return entries.map((entry) => {
    const { actionId: id, at, kind } = entry.row;
    const app = appOf(entry.row);
    const { actor, title, reason, input, setting, timed } = entry.intent;
    const hasEnded = reverted.has(id) || (timed && !running?.has(id));
    return {
      ...{ id, at: at.toISOString(), actor, app, kind, title, reason, input, results: entry.results, setting },
      revertible: invertible.includes(entry) && !hasEnded,
      reverted: reverted.has(id),
      role: actionOf(entry)?.role,
    };
  });
}

export function findAction(services: Services, app: string, actionId: string): ResultAsync<RecordedAction, Problem> {
  const found = async (): Promise<RecordedAction | undefined> => {
    const row = await services.db.auditRow.findFirst({ where: { actionId, phase: "intent" } });
    const [entry] = row ? await entriesOf(services, [row]) : [];
    return row && entry?.app === app ? { entry, intent: intentOf(row) } : undefined;
  };
  return ResultAsync.fromSafePromise(found()).andThen((action) =>
    action ? ok(action) : err(problem(404, `${app} has no action with the id ${actionId}.`)),
  );
}

export function findEntry(services: Services, app: string, actionId: string): ResultAsync<AuditEntry, Problem> {
  return findAction(services, app, actionId).map(({ entry }) => entry);
}
