import type { Vault } from "./auth/vault";
import type { ReadingStore } from "./collector/reading-store";
import type { Database } from "./db/client";
import type { Feature } from "./feature";
import type { HistoryStore } from "./history/store";
import type { Settings } from "./lifecycle/settings";
import type { ChangeBus } from "./live/bus";

/** What every part of the console is handed, instead of importing shared state. */
export interface Services {
  settings: Settings;
  db: Database;
  vault: Vault;
  readings: ReadingStore;
  history: HistoryStore;
  changes: ChangeBus;
  features: readonly Feature[];
}
