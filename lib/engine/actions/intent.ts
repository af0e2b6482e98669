import { randomUUID } from "node:crypto";
import type { Transaction } from "@/lib/base/db/client";
import { asJson } from "@/lib/base/db/json";
import { type Jvm, READ_TIMEOUT_MS, WRITE_TIMEOUT_MS } from "@/lib/base/jolokia/jvm";
import { type EntryKey, recordIntent, recordResult } from "@/lib/engine/audit/write";
import type { ActionHooks, SettingChange } from "@/lib/engine/contracts/action-hooks";
import { type Actor, nameOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { pick } from "@/lib/engine/contracts/values";
import type { Idempotency } from "./idempotency";
import { lockApp } from "./lock";
import { type NodePlan, type Plan, previewResult } from "./plan";
import { REVERT, type ValidatedAction } from "./request";
import type { Step } from "./step";

/** By then this console has recorded the outcome, or has died, and any console may settle the step. */
const STEP_DEADLINE_MS = WRITE_TIMEOUT_MS + 3 * READ_TIMEOUT_MS;

export interface RunOptions {
  actor: Actor;
  app: string;
  kind: string;
  reason: string | undefined;
  revertAfter: number | undefined;
  /** Whether it changes the app's desired setting. */
  keep: boolean;
  once: Idempotency | undefined;
}

export interface StartedAction {
  actionId: string;
  setting: SettingChange | undefined;
  work: { planned: NodePlan; ready: { jvm: Jvm; step: Step } | undefined }[];
}

/**
 * Records the intent and an open step for each node that is ready, before anything is sent. Answers undefined, and
 * records nothing, when another change of the kind has overtaken the plan, or the same request has.
 */
export function startAction(
  { db, actionHooks }: Services,
  options: RunOptions,
  validated: ValidatedAction,
  plan: Plan,
): Promise<StartedAction | undefined> {
  const { actor, app, kind, reason, revertAfter, once } = options;
  const { action, title, input } = validated;
  const entry = { actionId: randomUUID(), app, kind };
  return db.$transaction(async (tx) => {
    if (action.inverse && (await isPlanOutdated(tx, app, action.kind, plan))) return undefined;
    if (once) {
      const claimed = await tx.idempotencyKey.createMany({
        data: { ...once, actionId: entry.actionId },
        skipDuplicates: true,
      });
      if (claimed.count === 0) return undefined;
    }

    const work = plan.nodes.map((planned) => ({ planned, ready: readyStep(entry, options, validated, planned) }));
    const nodes = plan.nodes.map(({ node }) => node.name);
    const setting = validated.reverts ? undefined : await settingChange(actionHooks, tx, options, work);
    const changesNothing = action.changesNothing?.(input) ?? false;
    await recordIntent(tx, entry, { actor: nameOf(actor), title, reason, input, nodes, changesNothing, setting });
    if (revertAfter !== undefined)
      await tx.timedRevert.create({ data: { ...entry, nodes, dueAt: new Date(Date.now() + revertAfter) } });

    const settleAt = new Date(Date.now() + STEP_DEADLINE_MS);
    for (const { planned, ready } of work) {
      if (!ready) await recordResult(tx, entry, "outcome", previewResult(planned));
      else {
        const { step } = ready;
        await tx.openStep.create({
          data: { ticket: step.ticket, nodeId: planned.node.id, settleAt, step: asJson(step) },
        });
      }
    }
    return { actionId: entry.actionId, setting, work };
  });
}

function readyStep(
  entry: EntryKey & { app: string },
  { actor, keep }: RunOptions,
  { action, reverts }: ValidatedAction,
  { node, plan }: NodePlan,
): { jvm: Jvm; step: Step } | undefined {
  if (plan.isErr()) return undefined;
  const { jvm, target, before, sets } = plan.value;
  const setting = sets && {
    ...sets,
    nodeId: node.id,
    by: nameOf(actor),
    at: Date.now(),
    keep: keep && !reverts,
    undoes: keep ? reverts?.setting : undefined,
  };
  return {
    jvm,
    step: { ...entry, definition: action.kind, node: node.name, ticket: randomUUID(), target, before, setting },
  };
}

async function settingChange(
  hooks: ActionHooks,
  tx: Transaction,
  { app, kind, keep }: RunOptions,
  work: StartedAction["work"],
): Promise<SettingChange | undefined> {
  const [first] = work.flatMap(({ ready }) => ready?.step.setting ?? []);
  if (!first) return undefined;
  const { subject, values } = first;
  const kept = keep ? await hooks.keptValues(tx, { app, kind, subject }) : undefined;
  return { subject, values, replaced: kept && pick(kept, Object.keys(values)) };
}

/** Whether another change of the kind is under way on the plan's nodes, or has ended since the plan read them. */
async function isPlanOutdated(tx: Transaction, app: string, kind: string, { nodes, asOf }: Plan): Promise<boolean> {
  await lockApp(tx, app);
  const nodeIds = nodes.filter(({ plan }) => plan.isOk()).map(({ node }) => node.id);
  const open = await tx.openStep.findMany({ where: { nodeId: { in: nodeIds }, settleAt: { gt: new Date() } } });
  if (open.some(({ step }) => (step as unknown as Step).definition === kind)) return true;
  const ended = await tx.auditRow.count({
    where: { id: { gt: asOf }, app, kind: { in: [kind, REVERT] }, phase: { not: "intent" } },
  });
  return ended > 0;
}
