import type { Database, Transaction } from "@/lib/base/db/client";
import type { Values } from "./action";
import type { Services } from "./services";

/** Where the action runner calls out when an action changes a setting. The desired-settings service implements them. */
export interface ActionHooks {
  /** Why a change to this setting cannot be kept, if something outside the request prevents that. */
  whyNotKeep(db: Database, key: SettingKey): Promise<string | undefined>;
  /** A sentence for each of these values that a restarted node would not be given automatically. */
  heldBack(services: Services, key: SettingKey, values: Values): Promise<string[]>;
  /** The values that are kept for it now. Called in the transaction that records the intent. */
  keptValues(tx: Transaction, key: SettingKey): Promise<Values>;
  /** Called in the transaction that records the intent, for each node that the change is about to be sent to. */
  onStarted(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void>;
  /** Called in the transaction that records a step as applied. That may be on another console, after a restart. */
  onApplied(tx: Transaction, step: AppliedStep, change: SettingStep): Promise<void>;
  /** By node id, how to remove the layer that an action added. A node without that layer is left out. */
  layersOf(db: Database, action: RevertedAction): Promise<Map<number, LayerRemover>>;
  /** The ids of the timed actions that are still in effect on some node. */
  runningTimers(db: Database): Promise<Set<string>>;
}

/** Names one thing that has settings, such as a cache: the kind of the action that sets it, and its subject. */
export interface SettingKey {
  app: string;
  kind: string;
  subject: string;
}

export interface RevertedAction {
  id: string;
  app: string;
  kind: string;
  /** Given if the action was kept, so that its layer is the app's desired setting. */
  undoes: SettingChange | undefined;
}

/** What a node was found to have, and in which run of its JVM. */
export interface FoundValues {
  life: string;
  values: Values;
}

/** Without `found` it assumes that the node is as the console left it. Undefined if the layer has gone from the node. */
export type LayerRemover = (found?: FoundValues) => LayerRemoval | undefined;

export interface LayerRemoval {
  subject: string;
  /** The values of the layers that remain. */
  restore: Values;
  /** What the node must still have. */
  expect: Values;
  /** Says which of the action's values are left as they are, and why. */
  effects: string[];
}

/** What an action on a cache or a pool sets, as its audit entry remembers it. */
export interface SettingChange {
  subject: string;
  values: Values;
  /** What the app's desired setting held for these fields before. Absent from a change that was not kept. */
  replaced?: Values | undefined;
}

/**
 * What one node's step sets, and what that does to the layers of the setting. A step with none of `keep`, `reverts` and
 * `reconciles` adds an override.
 */
export interface SettingStep {
  nodeId: number;
  subject: string;
  life: string;
  values: Values;
  by: string;
  at: number;
  /** The values become the app's desired setting. */
  keep: boolean;
  /** When the override ends. Without it, the override lasts until the node restarts. */
  until?: number | undefined;
  /** The id of the action whose layer is removed. */
  reverts?: string | undefined;
  /** The kept change that stops being the app's desired setting. */
  undoes?: SettingChange | undefined;
  /** The step only gives the node what its layers already say. */
  reconciles?: boolean | undefined;
}

export interface AppliedStep {
  actionId: string;
  app: string;
  definition: string;
  before: Values;
}
