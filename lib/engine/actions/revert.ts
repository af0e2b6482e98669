import { err, ok, Result } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { type Problem, problem, validate } from "@/lib/base/http/problem";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { RecordedAction } from "@/lib/engine/audit/read";
import type { AnyAction, Values } from "@/lib/engine/contracts/action";
import type { FoundValues, SettingChange } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, pick } from "@/lib/engine/contracts/values";

/** What to send to one node. */
export interface NodeInput {
  input: Record<string, unknown>;
  /** Of a revert: the values in `input`. */
  restore?: Values;
  /** The values that the node must still have. */
  expect?: Values | undefined;
  effects?: string[];
  /** The subject that the reverted action's layer is removed from. */
  removesFrom?: string | undefined;
}

export interface Revert {
  id: string;
  /** Given if the revert also takes the action out of the app's desired setting. */
  undoes: SettingChange | undefined;
  wasKept: boolean;
  nodeIds: number[];
  /** The names of the nodes that applied the action and are no longer in the app. */
  removedNodes: string[];
  on(node: Node, found?: FoundValues): Result<NodeInput, Failure>;
}

interface Choice {
  nodes: string[] | undefined;
  keep: boolean | undefined;
}

const ENDED = "It has ended on this node already: it was reverted or replaced, or the node has restarted.";

/**
 * Works out how to revert an action on each node. Where the action's layer is still there, the layer is removed and the node
 * gets what lies under it. Elsewhere the node gets its earlier values back, provided that it has not changed since.
 */
export async function planRevert(
  services: Services,
  app: string,
  action: AnyAction,
  recorded: RecordedAction,
  choice: Choice,
): Promise<Result<Revert, Problem>> {
  const { entry, intent } = recorded;
  const nodes = await services.db.node.findMany({ where: { app } });
  const applied = entry.results
    .map((result, index) => ({ result, node: nodes.find(isNodeAt(recorded, index)) }))
    .filter(({ result }) => result.outcome === "applied");
  const resultOn = (id: number): NodeResult | undefined => applied.find(({ node }) => node?.id === id)?.result;

  const kept = entry.setting?.replaced && entry.setting;
  const layers = await services.actionHooks.layersOf(services.db, {
    id: entry.id,
    app,
    kind: entry.kind,
    undoes: kept,
  });
  const eligible = nodes.filter(({ id }) => layers.has(id) || resultOn(id));
  const isForAll = eligible.every(({ name }) => choice.nodes?.includes(name) ?? true);
  const mayUndo = kept && !(await services.actionHooks.whyNotKeep(services.db, { app, kind: entry.kind, ...kept }));
  const undoes = mayUndo && layers.size > 0 && isForAll && choice.keep !== false ? kept : undefined;

  function restoring(node: Node, restore: Values, rest: Omit<NodeInput, "input">): Result<NodeInput, Failure> {
    return validate(action.input, action.inverse?.(entry.input, restore))
      .map((input) => ({ ...rest, input, restore }))
      .mapErr(({ detail }) => failure("invalid", `The earlier value on ${node.name} cannot be set again (${detail}).`));
  }

  function on(node: Node, found?: FoundValues): Result<NodeInput, Failure> {
    const removal = layers.get(node.id)?.(found);
    if (removal) {
      const { restore, subject, ...rest } = removal;
      // While the change stays the desired setting, reverting a node overrides it there.
      return restoring(node, restore, { ...rest, removesFrom: kept && !undoes ? undefined : subject });
    }
    const result = resultOn(node.id);
    if (!result) return err(failure("refused", "This node does not have the change."));
    const { restore, expect } = earlierValues(result, entry.setting);
    const isUnchanged = found && differingFields(expect ?? {}, found.values).length === 0;
    if (intent.timed && isUnchanged) return err(failure("refused", ENDED));
    return restoring(node, restore, { expect });
  }

  const invalid = Result.combine(
    eligible.map((node) => on(node).orElse((cause) => (cause.kind === "invalid" ? err(cause) : ok(undefined)))),
  );
  if (invalid.isErr()) return err(problem(422, invalid.error.reason));
  return ok({
    id: entry.id,
    undoes,
    wasKept: kept !== undefined,
    nodeIds: eligible.map(({ id }) => id),
    removedNodes: applied.flatMap(({ node, result }) => (node ? [] : [result.node])),
    on,
  });
}

/** Older entries know their nodes by name only. */
function isNodeAt({ intent }: RecordedAction, index: number): (node: Node) => boolean {
  return ({ id, name }) => (intent.nodeIds ? id === intent.nodeIds[index] : name === intent.nodes[index]);
}

function earlierValues(
  { before = {}, after }: NodeResult,
  setting: SettingChange | undefined,
): { restore: Values; expect: Values | undefined } {
  if (!setting || !after) return { restore: before, expect: after };
  // What the action did not set may have been changed since, and is left alone.
  const fields = [...Object.keys(setting.values), ...differingFields(after, before)];
  return { restore: pick(before, fields), expect: pick(after, fields) };
}
