import type { Transaction } from "@/lib/base/db/client";
import { lockApp } from "@/lib/engine/actions/lock";
import { currentAppName } from "@/lib/engine/audit/app-names";
import type { Values } from "@/lib/engine/contracts/action";
import type { AppliedStep, SettingKey, SettingStep } from "@/lib/engine/contracts/action-hooks";
import { addDesiredValues, undoDesiredValues } from "./kept";
import { acceptOutsideChanges, addOverride, hold, keepFields, type Layers, observe, removeOverrides } from "./layers";
import { findNodeRecord, findSetting, layersIn, saveLayers, writeNodeRecord } from "./store";

/** The preview has just read the node, so this is the moment to take note of what was changed from outside. */
export async function recordStart(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void> {
  const key = keyOf(step, change);
  const record = await findNodeRecord(tx, { ...key, nodeId: change.nodeId });
  if (!record || layersIn(record, change.life) !== record) return;
  await saveLayers(tx, record, acceptOutsideChanges(record, await keptValues(tx, key), step.before));
}

/** Runs in the transaction that records a step as applied, so that the console's own change never looks like drift. */
export async function recordApplied(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void> {
  const key = { ...keyOf(step, change), app: await currentAppName(tx, step.app) };
  const { nodeId, values } = change;
  await lockApp(tx, key.app);
  if ((await tx.node.count({ where: { id: nodeId, app: key.app } })) === 0) return;

  const id = { ...key, nodeId };
  const setting = await findSetting(tx, key);
  // A step that was settled late must not undo what has been kept since.
  const isOutdated = setting !== undefined && setting.at.getTime() > change.at;
  if (!isOutdated && setting?.revision !== step.actionId) {
    const stamped = { ...key, revision: step.actionId, by: change.by, at: new Date(change.at) };
    const { own } = observe(layersIn(await findNodeRecord(tx, id), change.life), {}, step.before);
    if (change.keep) await addDesiredValues(tx, stamped, values, own);
    else if (change.undoes) await undoDesiredValues(tx, stamped, change.undoes, change.reverts);
  }

  const record = await findNodeRecord(tx, id);
  const kept = await keptValues(tx, key);
  const layers = withStep(observe(layersIn(record, change.life), kept, step.before), kept, step, change);
  const held = hold(layers, kept, values);
  const overtaken = isOutdated ? Object.keys(values).filter((field) => field in kept) : [];
  await writeNodeRecord(tx, id, change.life, keepFields(held, overtaken, setting?.revision ?? ""), new Date());
}

function withStep(layers: Layers, kept: Values, { actionId, before }: AppliedStep, change: SettingStep): Layers {
  if (change.reverts) return removeOverrides(layers, change.reverts);
  if (change.keep || change.undoes || change.reconciles) return layers;
  return addOverride(layers, kept, before, { actionId, values: change.values, until: change.until });
}

export async function keptValues(tx: Transaction, key: SettingKey): Promise<Values> {
  return (await findSetting(tx, key))?.values ?? {};
}

function keyOf({ app, definition: kind }: AppliedStep, { subject }: SettingStep): SettingKey {
  return { app, kind, subject };
}
