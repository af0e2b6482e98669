import { distinct } from "@/lib/base/values/collections";
import type { ActionHooks } from "@/lib/engine/contracts/action-hooks";
import { formatValues } from "@/lib/engine/contracts/values";
import { loadNodes } from "@/lib/engine/fleet/load";
import { isDeclared, settingKey } from "@/lib/services/declared";
import { timedOverrides } from "./layers";
import { keptValues, recordApplied, recordStart } from "./record";
import { layersOf } from "./removal";
import { policyOf, timedRecords } from "./store";

export const desiredSettingHooks: ActionHooks = {
  whyNotKeep: async (db, key) =>
    (await isDeclared(db, "setting", settingKey(key)))
      ? "the configuration file holds this desired setting; change it there"
      : undefined,

  async heldBack(services, { app, kind, subject }, values) {
    const desiredState = services.actions.find((action) => action.kind === kind)?.desiredState;
    if (!desiredState?.hazard || (await policyOf(services.db, app)).unattendedTypeChanges) return [];
    const nodes = await loadNodes(services, app);
    return Object.entries(values).flatMap(([field, value]) =>
      distinct(nodes.flatMap((node) => desiredState.hazard?.(node, JSON.parse(subject), field) ?? [])).map(
        (why) => `A node that restarts or joins is not given ${formatValues({ [field]: value })} automatically. ${why}`,
      ),
    );
  },

  keptValues,
  onStarted: recordStart,
  onApplied: recordApplied,
  layersOf,

  runningTimers: async (db) =>
    new Set((await timedRecords(db)).flatMap(timedOverrides).flatMap(({ actionId }) => actionId ?? [])),
};
