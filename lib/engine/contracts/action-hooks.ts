import type { Database, Transaction } from "@/lib/base/db/client";
import type { Values } from "./action";

/** Where the action runner calls out when an action changes a setting. The desired-settings service implements them. */
export interface ActionHooks {
  /** Why a change to this setting cannot be kept, if something outside the request prevents that. */
  whyNotKeep(db: Database, key: SettingKey): Promise<string | undefined>;
  /** The values that are kept for it now. Called in the transaction that records the intent. */
  keptValues(tx: Transaction, key: SettingKey): Promise<Values>;
  /** Called in the transaction that records a step as applied. That may be on another console, after a restart. */
  onApplied(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void>;
  /** The nodes that were given a kept change after the action had run, and that a revert must therefore reach too. */
  laterNodes(db: Database, key: SettingKey, change: SettingChange): Promise<Reversal[]>;
}

/** Names the setting of one cache or pool: the kind of the action that sets it, and its subject. */
export interface SettingKey {
  app: string;
  kind: string;
  subject: string;
}

/** How to revert one node: the values to restore, and those that it must still have. */
export interface Reversal {
  node: string;
  restore: Values;
  expect: Values | undefined;
}

/** What an action on a cache or a pool sets, as its audit entry remembers it. */
export interface SettingChange {
  subject: string;
  values: Values;
  /** What the app's desired setting held for these fields before. Absent from a change that was not kept. */
  replaced?: Values | undefined;
}

/** The same for one node's step. */
export interface SettingStep {
  nodeId: number;
  subject: string;
  life: string;
  values: Values;
  by: string;
  at: number;
  /** Whether the values become the app's desired setting, or the change that they undo stops being that. */
  keep: boolean;
  undoes?: SettingChange | undefined;
}

export interface AppliedStep {
  actionId: string;
  app: string;
  definition: string;
  before: Values;
}
