import type { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { DesiredState } from "./desired-state";
import type { Role } from "./permission";

/** Old and new values, as the preview and the audit log show them side by side. */
export type Values = Record<string, string | number | boolean | null>;

/** What an action would do on one node, worked out from what the node says now. */
export interface Preview<Target> {
  /** All that `apply` and `readBack` need. It is stored as JSON, so that a console that restarts can settle the step. */
  target: Target;
  before: Values;
  after: Values;
  /** Every action with an `inverse` gives it. */
  subject?: Subject;
  /** The names of other subjects that change with it, whose own changes must wait. A name left out stands for all. */
  alsoChanges?: Values[];
  /** The page shows each sentence once for all nodes, so a figure of one node belongs in the values instead. */
  effects?: string[];
  /** What could go wrong. Any risk makes the page ask for a typed confirmation. */
  risks?: string[];
  /** Names what it acts on, where several nodes can share that. Of the nodes with the same id, only the first acts. */
  sharedId?: string | undefined;
}

/** The thing whose settings an action changes, such as a cache. */
export interface Subject {
  /** The input that names it beyond doubt. */
  names: Values;
  /** The fields of `after` that the action sets. */
  fields: string[];
  /** Changes when it is created again inside a running JVM. Left out if its values may outlast a restart. */
  epoch?: string;
}

export interface Applied {
  remark?: string | undefined;
  /** Further fields for the node's result, such as `affected`. */
  report?: Record<string, unknown>;
  /** Further fields for the caller alone, such as an entity's data. They never reach the audit log. */
  disclosure?: Record<string, unknown>;
}

export interface ReadBack {
  values: Values;
  /** Set when the node is not as the action should have left it. */
  mismatch?: string | undefined;
}

/** The node's own record of a request whose answer was lost. `untold`: it keeps none, and no value would show it. */
export interface Receipt {
  state: "applied" | "refused" | "running" | "never" | "untold";
  reason: string | null;
  report?: Applied["report"];
}

export const NO_RECORD: Receipt = {
  state: "untold",
  reason: "The answer was lost, and the node keeps no record of whether it ran.",
};

/** The kind of the request that undoes another action. */
export const REVERT = "action.revert";

/** Something an admin does to JVMs. The API, its OpenAPI document, the audit log and revert all derive from this. */
export interface Action<Kind extends string, Schema extends z.ZodObject, Target> {
  kind: Kind;
  summary: string;
  role: Role;
  input: Schema;
  title(input: z.output<Schema>): string;
  /** True for a run that only looks, and so leaves no marker on the charts. */
  changesNothing?(input: z.output<Schema>): boolean;
  /** Set if it returns a `disclosure`. Such an action is not offered to assistants. */
  discloses?: true;
  /** The input field that names what it changes. Only the charts of series with that label, and general ones, mark it. */
  affects?: string;
  preview(jvm: Jvm, input: z.output<Schema>): Reply<Preview<Target>>;
  /** What could go wrong that no node sees alone. It gets the ready nodes' targets by name, and all nodes of the app. */
  risksTogether?(targets: ReadonlyMap<string, NoInfer<Target>>, nodes: readonly WatchedNode[]): string[];
  apply(jvm: Jvm, target: NoInfer<Target>, operationId: string): Reply<Applied>;
  readBack(jvm: Jvm, target: NoInfer<Target>): Reply<ReadBack>;
  /** Undefined where the node keeps no record, which leaves settling to `readBack`. */
  receipt(jvm: Jvm, target: NoInfer<Target>, operationId: string): Reply<Receipt> | undefined;
  /** The input that restores `before`. */
  inverse?(input: z.output<Schema>, before: Values): Record<string, unknown>;
  desiredState?: DesiredState;
}

export type AnyAction = Action<string, z.ZodObject, unknown>;

export function defineAction<const Kind extends string, Schema extends z.ZodObject, Target>(
  action: Action<Kind, Schema, Target>,
): Action<Kind, Schema, Target> {
  return action;
}

/** The read-back of a setting: each wanted value must be what the node now reports. */
export function expectValues(wanted: Values, values: Values): ReadBack {
  const off = differences(wanted, values);
  return { values, mismatch: off ? `The node reports ${off}.` : undefined };
}

/** "size 100 instead of 500", or "" when `actual` has every value of `expected`. */
export function differences(expected: Values, actual: Values): string {
  return Object.entries(expected)
    .filter(([name, value]) => actual[name] !== value)
    .map(([name, value]) => `${name} ${actual[name] ?? "none"} instead of ${value ?? "none"}`)
    .join(", ");
}
