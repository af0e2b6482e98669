import { randomUUID } from "node:crypto";
import type { Transaction } from "@/lib/base/db/client";
import { asJson } from "@/lib/base/db/json";
import { type Jvm, READ_TIMEOUT_MS, WRITE_TIMEOUT_MS } from "@/lib/base/jolokia/jvm";
import { type EntryKey, recordIntent, recordResult } from "@/lib/engine/audit/write";
import { REVERT } from "@/lib/engine/contracts/action";
import type { ActionHooks, SettingChange } from "@/lib/engine/contracts/action-hooks";
import { type Actor, nameOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { pick } from "@/lib/engine/contracts/values";
import type { Idempotency } from "./idempotency";
import { lockApp } from "./lock";
import type { Plan } from "./plan";
import { type NodePlan, previewResult } from "./plan-node";
import type { ValidatedAction } from "./request";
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
  /** It only gives nodes what they should have already, and so changes no layer of the setting. */
  reconciles: boolean | undefined;
  /** The newest audit row before the request was validated and the nodes were read. */
  asOf: bigint;
}

export interface StartedAction {
  actionId: string;
  work: { planned: NodePlan; ready: ReadyStep | undefined }[];
}

interface ReadyStep {
  nodeId: number;
  jvm: Jvm;
  step: Step;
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
  const { action, title, input, revert } = validated;
  const entry = { actionId: randomUUID(), app, kind };
  return db.$transaction(async (tx) => {
    if (action.inverse && (await isPlanOutdated(tx, options, action.kind, plan))) return undefined;
    if (once) {
      const claimed = await tx.idempotencyKey.createMany({
        data: { ...once, actionId: entry.actionId },
        skipDuplicates: true,
      });
      if (claimed.count === 0) return undefined;
    }

    const at = Date.now();
    const work = plan.nodes.map((planned) => ({ planned, ready: readyStep(entry, options, validated, planned, at) }));
    const isSetting = action.desiredState && !revert;
    await recordIntent(tx, entry, {
      actor: nameOf(actor),
      title,
      reason,
      input,
      nodes: plan.nodes.map(({ node }) => node.name),
      nodeIds: plan.nodes.map(({ node }) => node.id),
      changesNothing: action.changesNothing?.(input) ?? false,
      setting: isSetting ? await settingChange(actionHooks, tx, options, plan) : undefined,
      timed: revertAfter !== undefined || undefined,
      undoesKept: revert?.undoes !== undefined || undefined,
    });

    const settleAt = new Date(Date.now() + STEP_DEADLINE_MS);
    for (const { planned, ready } of work) {
      if (!ready) await recordResult(tx, entry, "outcome", previewResult(planned));
      else {
        const { nodeId, step } = ready;
        if (step.setting) await actionHooks.onStarted(tx, step, step.setting);
        await tx.openStep.create({ data: { ticket: step.ticket, nodeId, settleAt, step: asJson(step) } });
      }
    }
    return { actionId: entry.actionId, work };
  });
}

function readyStep(
  entry: EntryKey & { app: string },
  { actor, keep, revertAfter, reconciles }: RunOptions,
  { action, revert }: ValidatedAction,
  { node, plan }: NodePlan,
  at: number,
): ReadyStep | undefined {
  if (plan.isErr() || node.id === null) return undefined;
  const { jvm, target, before, sets } = plan.value;
  const setting = sets && {
    ...sets,
    nodeId: node.id,
    by: nameOf(actor),
    at,
    keep: keep && !revert,
    until: revertAfter && at + revertAfter,
    undoes: sets.reverts ? revert?.undoes : undefined,
    reconciles,
  };
  const step = { ...entry, definition: action.kind, node: node.name, ticket: randomUUID(), target, before, setting };
  return { nodeId: node.id, jvm, step };
}

async function settingChange(
  hooks: ActionHooks,
  tx: Transaction,
  { app, kind, keep }: RunOptions,
  { sets }: Plan,
): Promise<SettingChange | undefined> {
  if (!sets) return undefined;
  const { subject, values } = sets;
  const kept = keep ? await hooks.keptValues(tx, { app, kind, subject }) : undefined;
  return { subject, values, replaced: kept && pick(kept, Object.keys(values)) };
}

/** Whether another change of the kind is under way on the plan's nodes, or has ended since the plan read them. */
async function isPlanOutdated(
  tx: Transaction,
  { app, asOf }: RunOptions,
  kind: string,
  { nodes }: Plan,
): Promise<boolean> {
  await lockApp(tx, app);
  const nodeIds = nodes.flatMap(({ node, plan }) => (plan.isOk() && node.id !== null ? [node.id] : []));
  const open = await tx.openStep.findMany({ where: { nodeId: { in: nodeIds }, settleAt: { gt: new Date() } } });
  if (open.some(({ step }) => (step as unknown as Step).definition === kind)) return true;
  const ended = await tx.auditRow.count({
    where: { id: { gt: asOf }, app, kind: { in: [kind, REVERT] }, phase: { not: "intent" } },
  });
  return ended > 0;
}
