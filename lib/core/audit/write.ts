import type { NodeResult } from "../actions/result";
import { asJson, type Transaction } from "../db/client";

/** What all the rows of one entry share. */
export interface EntryKey {
  actionId: string;
  app: string | null;
  kind: string;
}

export interface Intent {
  actor: string;
  title: string;
  reason: string | undefined;
  input: Record<string, unknown>;
  nodes: string[];
  changesNothing: boolean;
}

export async function recordIntent(tx: Transaction, { actionId, app, kind }: EntryKey, intent: Intent): Promise<void> {
  await tx.auditRow.create({ data: { actionId, app, kind, phase: "intent", data: asJson(intent) } });
}

export async function recordResult(
  tx: Transaction,
  { actionId, app, kind }: EntryKey,
  phase: "outcome" | "settlement",
  result: NodeResult,
): Promise<void> {
  await tx.auditRow.create({ data: { actionId, app, kind, phase, data: asJson(result) } });
}
