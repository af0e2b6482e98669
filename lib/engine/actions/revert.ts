import { err, ok, Result } from "neverthrow";
import { type Problem, problem, validate } from "@/lib/base/http/problem";
import type { AuditEntry } from "@/lib/engine/audit/read";
import type { AnyAction, Values } from "@/lib/engine/contracts/action";
import type { Reversal } from "@/lib/engine/contracts/action-hooks";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, pick } from "@/lib/engine/contracts/values";

/** What to send to one node, and the values that it must still have. */
export interface NodeInput {
  input: Record<string, unknown>;
  expect?: Values | undefined;
}

/** The request that restores each node's own earlier values. */
export async function revertInputs(
  { db, actionHooks }: Services,
  action: AnyAction,
  entry: AuditEntry,
): Promise<Result<Map<string, NodeInput>, Problem>> {
  const { app, kind, setting } = entry;
  const applied = entry.results
    .filter(({ outcome }) => outcome === "applied")
    .map(({ node, before = {}, after }): Reversal => {
      if (!setting || !after) return { node, restore: before, expect: after };
      // What the action did not set may have been changed since, and is left alone.
      const fields = [...Object.keys(setting.values), ...differingFields(after, before)];
      return { node, restore: pick(before, fields), expect: pick(after, fields) };
    });
  const later = setting?.replaced
    ? await actionHooks.laterNodes(db, { app: app ?? "", kind, subject: setting.subject }, setting)
    : [];

  const byNode = new Map([...later, ...applied].map((reversal) => [reversal.node, reversal]));
  return Result.combine(
    [...byNode.values()].map(({ node, restore, expect }) => {
      const input = validate(action.input, action.inverse?.(entry.input, restore));
      return input.isOk()
        ? ok([node, { input: input.value, expect }] as const)
        : err(problem(422, `The earlier value on ${node} cannot be set again (${input.error.detail}).`));
    }),
  ).map((orders) => new Map(orders));
}
