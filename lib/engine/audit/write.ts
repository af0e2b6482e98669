import { randomUUID } from "node:crypto";
import type { Database, Transaction } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { asJson } from "@/lib/base/db/json";
import { groupBy } from "@/lib/base/values/collections";
import { storable } from "@/lib/base/values/text";
import type { SettingChange } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";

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
  /** In the order of `nodes`, and null for one that had left the app. Absent from older entries. */
  nodeIds?: (number | null)[];
  changesNothing: boolean;
  setting?: SettingChange | undefined;
  /** What a revertible action changes, for finding the changes that conflict with it. Absent from older entries. */
  subjects?: string[] | undefined;
  /** It was to be reverted automatically. */
  timed?: true | undefined;
  /** It is a revert that also changed the desired setting. */
  undoesKept?: true | undefined;
}

type Row = Prisma.AuditRowCreateInput;

export function intentRow({ actionId, app, kind }: EntryKey, intent: Intent): Row {
  return { actionId, app, kind, phase: "intent", data: asJson(intent), ...searchable(intent) };
}

export function resultRow({ actionId, app, kind }: EntryKey, phase: "outcome" | "settlement", result: NodeResult): Row {
  return { actionId, app, kind, phase, node: result.node, outcome: result.outcome, data: asJson(result) };
}

export async function recordIntent(tx: Transaction, entry: EntryKey, intent: Intent): Promise<void> {
  await tx.auditRow.create({ data: intentRow(entry, intent) });
}

export async function recordResult(
  tx: Transaction,
  entry: EntryKey,
  phase: "outcome" | "settlement",
  result: NodeResult,
): Promise<void> {
  await tx.auditRow.create({ data: resultRow(entry, phase, result) });
}

/** The `data` of a row that holds the outcome of several nodes. Such a row has no `node`. */
export interface SharedOutcome {
  nodeResults: NodeResult[];
}

/** Nodes with the same outcome share a row. An unknown outcome has its own, as the node's settlement will supersede it. */
export async function recordOutcomes(tx: Transaction, entry: EntryKey, results: NodeResult[]): Promise<void> {
  if (results.length === 0) return;
  const groups = groupBy(results, ({ outcome, node }) => (outcome === "unknown" ? `unknown ${node}` : outcome));
  const rows = groups.map((nodeResults): Row => {
    const row = resultRow(entry, "outcome", nodeResults[0]);
    return nodeResults.length === 1
      ? row
      : { ...row, node: null, data: asJson({ nodeResults } satisfies SharedOutcome) };
  });
  await tx.auditRow.createMany({ data: rows });
}

function searchable({ actor, title, reason = "", nodes }: Intent): { actor: string; words: string } {
  return { actor, words: storable([title, reason, actor, ...nodes].join("\n")).toLowerCase() };
}

/** A rejected request normally leaves no entry, but one that the console makes itself has no caller to get the error. */
export async function recordRefusal(
  db: Database,
  about: Omit<EntryKey, "actionId">,
  intent: Omit<Intent, "actor" | "changesNothing">,
  reason: string,
): Promise<void> {
  const entry = { ...about, actionId: randomUUID() };
  await db.$transaction(async (tx) => {
    await recordIntent(tx, entry, { ...intent, actor: THE_CONSOLE.email, changesNothing: false });
    await recordOutcomes(
      tx,
      entry,
      intent.nodes.map((node) => ({ node, outcome: "refused", reason })),
    );
  });
}
