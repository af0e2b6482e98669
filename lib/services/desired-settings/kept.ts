import type { Transaction } from "@/lib/base/db/client";
import { lockApp } from "@/lib/engine/actions/lock";
import type { Values } from "@/lib/engine/contracts/action";
import type { SettingChange, SettingKey } from "@/lib/engine/contracts/action-hooks";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import { forgetValues, keepFields, type Layers, undoKeep, withoutTrials } from "./layers";
import { findNodeRecords, findSetting, nodeRecordsOf, type Setting, saveLayers } from "./store";

type Stamped = SettingKey & Pick<Setting, "revision" | "by" | "at">;

/** Adds values to an app's desired setting. `own` is what the application starts with, as far as that is known. */
export async function addDesiredValues(tx: Transaction, stamped: Stamped, values: Values, own: Values): Promise<void> {
  const fields = Object.keys(values);
  const old = await findSetting(tx, stamped);
  const setting = {
    ...stamped,
    values: { ...old?.values, ...values },
    defaults: { ...old?.defaults, ...pick({ ...own, ...old?.newDefaults }, fields) },
    newDefaults: omit(old?.newDefaults ?? {}, fields),
  };
  await save(tx, setting, (layers) => keepFields(layers, fields, stamped.revision));
}

/** The fields of a kept change that no later change has set to something else. */
export function fieldsStillKept({ values }: SettingChange, kept: Values): string[] {
  return Object.keys(omit(values, differingFields(values, kept)));
}

export function keptWithout(change: SettingChange, kept: Values): Values {
  const fields = fieldsStillKept(change, kept);
  return { ...omit(kept, fields), ...pick(change.replaced ?? {}, fields) };
}

export async function undoDesiredValues(
  tx: Transaction,
  stamped: Stamped,
  change: SettingChange,
  actionId = "",
): Promise<void> {
  const old = await findSetting(tx, stamped);
  if (!old) return;
  const values = keptWithout(change, old.values);
  const left = Object.keys(values);
  const setting = { ...stamped, values, defaults: pick(old.defaults, left), newDefaults: pick(old.newDefaults, left) };
  await save(tx, setting, (layers) => undoKeep(layers, fieldsStillKept(change, old.values), actionId));
}

/** Removes an app's desired setting, and returns it. */
export async function forgetSetting(tx: Transaction, key: SettingKey): Promise<Setting | undefined> {
  await lockApp(tx, key.app);
  const old = await findSetting(tx, key);
  if (old) await save(tx, { ...old, values: {} }, (layers) => forgetValues(layers, old.values));
  return old;
}

/** A node that moves to another app keeps its lasting values until it restarts, and its trials end. */
export async function leaveSettings(tx: Transaction, node: { id: number; app: string }): Promise<void> {
  await lockApp(tx, node.app);
  for (const record of await findNodeRecords(tx, { nodeId: node.id })) {
    const kept = (await findSetting(tx, { ...record, app: node.app }))?.values ?? {};
    await saveLayers(tx, record, withoutTrials(forgetValues(record, kept)));
  }
}

/** Saving also lets a node that has refused the setting be tried again. */
async function save(tx: Transaction, setting: Setting, onEachNode: (layers: Layers) => Layers): Promise<void> {
  const { app, kind, subject } = setting;
  if (Object.keys(setting.values).length === 0) await tx.desiredSetting.deleteMany({ where: { app, kind, subject } });
  else {
    const where = { app_kind_subject: { app, kind, subject } };
    await tx.desiredSetting.upsert({ where, update: setting, create: setting });
  }
  for (const record of await nodeRecordsOf(tx, setting)) await saveLayers(tx, record, onEachNode(record));
  await tx.nodeSetting.updateMany({ where: { kind, subject, node: { app } }, data: { refusals: 0, reason: null } });
}
