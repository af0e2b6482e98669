import type { Database } from "@/lib/base/db/client";
import type { Vault } from "@/lib/base/vault";
import type { Probe } from "@/lib/engine/readings/probe";
import type { ReadingStore } from "@/lib/engine/readings/reading-store";
import type { AnyAction } from "./action";
import type { ActionHooks } from "./action-hooks";
import type { ChangeBus } from "./change-bus";
import type { HistoryStore } from "./history-store";
import type { Settings } from "./settings/settings";

/** What every part of the console is handed, instead of importing shared state. */
export interface Services {
  settings: Settings;
  db: Database;
  vault: Vault;
  readings: ReadingStore;
  history: HistoryStore;
  changes: ChangeBus;
  probes: readonly Probe<unknown>[];
  actions: readonly AnyAction[];
  actionHooks: ActionHooks;
}
