import type { ActionHooks } from "@/lib/engine/contracts/action-hooks";
import { differingFields, pick } from "@/lib/engine/contracts/values";
import { isDeclared, settingKey } from "@/lib/services/declared";
import { recordSetting } from "./record";
import { findSetting, nodeRecordsOf } from "./store";

export const desiredSettingHooks: ActionHooks = {
  whyNotKeep: async (db, key) =>
    (await isDeclared(db, "setting", settingKey(key)))
      ? "the configuration file holds this desired setting; change it there"
      : undefined,

  keptValues: async (tx, key) => (await findSetting(tx, key))?.values ?? {},

  onApplied: recordSetting,

  laterNodes: async (db, key, { values, replaced }) =>
    (await nodeRecordsOf(db, key))
      .filter(({ held }) => differingFields(values, held).length === 0)
      .map(({ node, own }) => ({
        node: node.name,
        restore: pick({ ...own, ...replaced }, Object.keys(values)),
        expect: values,
      })),
};
