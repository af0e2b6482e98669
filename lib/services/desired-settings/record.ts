import type { Transaction } from "@/lib/base/db/client";
import { lockApp } from "@/lib/engine/actions/lock";
import type { Values } from "@/lib/engine/contracts/action";
import type { AppliedStep, SettingChange, SettingKey, SettingStep } from "@/lib/engine/contracts/action-hooks";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import { findSetting, nodeRecordKey, nodeRecordsOf, type Setting } from "./store";

/** Runs in the transaction that records a step as applied, so that the console's own change never looks like drift. */
export async function recordSetting(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void> {
  const { nodeId, subject, life, values } = change;
  const key = { app: step.app, kind: step.definition, subject };
  await lockApp(tx, key.app);
  if ((await tx.node.count({ where: { id: nodeId, app: key.app } })) === 0) return;

  const record = (await nodeRecordsOf(tx, key)).find((each) => each.nodeId === nodeId && each.life === life);
  const own = { ...step.before, ...record?.own };
  const setting = await findSetting(tx, key);
  // A step that was settled late must not undo what has been asked for since.
  const outdated = setting !== undefined && setting.at.getTime() > change.at;

  if (!outdated && setting?.revision !== step.actionId) {
    const stamp = { revision: step.actionId, by: change.by, at: new Date(change.at) };
    if (change.keep) await addDesiredValues(tx, { ...key, ...stamp }, values, own);
    else if (change.undoes && setting) await undo(tx, { ...setting, ...stamp }, change.undoes);
  }

  const held = { ...record?.held, ...values };
  const update = {
    life,
    own,
    held: outdated ? omit(held, Object.keys(pick(setting.values, Object.keys(values)))) : held,
    refusals: 0,
    reason: null,
    changedAt: new Date(),
  };
  const id = { nodeId, kind: key.kind, subject };
  await tx.nodeSetting.upsert({ where: nodeRecordKey(id), update, create: { ...id, ...update } });
}

/** Adds values to an app's desired setting. `own` is what the application starts with, as far as that is known. */
export async function addDesiredValues(
  tx: Transaction,
  stamped: SettingKey & Pick<Setting, "revision" | "by" | "at">,
  values: Values,
  own: Values,
): Promise<void> {
  const fields = Object.keys(values);
  const old = await findSetting(tx, stamped);
  await save(tx, fields, {
    ...stamped,
    values: { ...old?.values, ...values },
    defaults: { ...old?.defaults, ...pick({ ...own, ...old?.newDefaults }, fields) },
    newDefaults: omit(old?.newDefaults ?? {}, fields),
  });
}

/** Fields that a later change has set again stay as they are. */
async function undo(tx: Transaction, setting: Setting, { values, replaced = {} }: SettingChange): Promise<void> {
  const fields = Object.keys(omit(values, differingFields(values, setting.values)));
  const left = { ...omit(setting.values, fields), ...pick(replaced, fields) };
  const kept = Object.keys(left);
  await save(tx, fields, {
    ...setting,
    values: left,
    defaults: pick(setting.defaults, kept),
    newDefaults: pick(setting.newDefaults, kept),
  });
}

/** Every node is then owed the `changed` fields, whatever it was given or has refused before. */
async function save(tx: Transaction, changed: string[], setting: Setting): Promise<void> {
  const { app, kind, subject } = setting;
  if (Object.keys(setting.values).length === 0) await tx.desiredSetting.deleteMany({ where: { app, kind, subject } });
  else {
    const where = { app_kind_subject: { app, kind, subject } };
    await tx.desiredSetting.upsert({ where, update: setting, create: setting });
  }
  for (const record of await nodeRecordsOf(tx, setting)) {
    const data = { held: omit(record.held, changed), refusals: 0, reason: null };
    await tx.nodeSetting.update({ where: nodeRecordKey(record), data });
  }
}
