import { randomUUID } from "node:crypto";
import type { Transaction } from "@/lib/base/db/client";
import { asJson } from "@/lib/base/db/json";
import { type Jvm, READ_TIMEOUT_MS, WRITE_TIMEOUT_MS } from "@/lib/base/jolokia/jvm";
import { type EntryKey, recordIntent, recordOutcomes } from "@/lib/engine/audit/write";
import type { ActionHooks, SettingChange } from "@/lib/engine/contracts/action-hooks";
import { type Actor, nameOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { pick } from "@/lib/engine/contracts/values";
import { isPlanOutdated, subjectsChangedBy, subjectsOf } from "./conflicts";
import type { Idempotency } from "./idempotency";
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
 * records nothing, when another change to its subject has overtaken the plan, or the same request has.
 */
export function startAction(
  { db, actionHooks }: Services,
  options: RunOptions,
  validated: ValidatedAction,
  plan: Plan,
): Promise<StartedAction | undefined> {
  const { actor, app, kind, reason, revertAfter, once, asOf } = options;
  const { action, title, input, revert } = validated;
  const entry = { actionId: randomUUID(), app, kind };
  return db.$transaction(async (tx) => {
    if (action.inverse && (await isPlanOutdated(tx, { app, kind: action.kind, asOf }, plan))) return undefined;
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
      subjects: action.inverse && subjectsChangedBy(plan),
      timed: revertAfter !== undefined || undefined,
      undoesKept: revert?.undoes !== undefined || undefined,
    });

    const refused = work.flatMap(({ planned, ready }) => (ready ? [] : [previewResult(planned)]));
    await recordOutcomes(tx, entry, refused);
    const steps = work.flatMap(({ ready }) => ready ?? []);
    for (const { step } of steps) if (step.setting) await actionHooks.onStarted(tx, step, step.setting);
    const settleAt = new Date(Date.now() + STEP_DEADLINE_MS);
    await tx.openStep.createMany({
      data: steps.map(({ nodeId, step }) => ({ ticket: step.ticket, nodeId, settleAt, step: asJson(step) })),
    });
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
  const subjects = subjectsOf(plan.value);
  const step = {
    ...entry,
    definition: action.kind,
    node: node.name,
    ticket: randomUUID(),
    target,
    before,
    setting,
    subjects,
  };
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
