import type { Result } from "neverthrow";
import { type Failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm } from "@/lib/base/jolokia/jvm";
import type { AnyAction, Applied, ReadBack, Values } from "@/lib/engine/contracts/action";
import type { SettingStep } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";

/** One node's part of an action. It is stored before anything is sent. */
export interface Step {
  actionId: string;
  app: string;
  /** The kind that was asked for, which for a revert is not the `definition` that runs. */
  kind: string;
  definition: string;
  node: string;
  ticket: string;
  target: unknown;
  before: Values;
  setting?: SettingStep | undefined;
  /** All that it changes. Absent from a step that an older release left open. */
  subjects?: string[];
}

export interface Performed extends Pick<Applied, "disclosure"> {
  result: NodeResult;
}

/** Applies, and reads back. Nothing counts as applied on the node's word alone. */
export async function perform(action: AnyAction, jvm: Jvm, step: Step): Promise<Performed> {
  const applied = await action.apply(jvm, step.target, step.ticket);
  if (applied.isErr()) {
    const { kind, reason } = applied.error;
    return { result: resultOf(step, kind === "no-answer" ? "unknown" : "refused", reason) };
  }
  const result = outcomeOf(step, await action.readBack(jvm, step.target), applied.value);
  return { result, disclosure: applied.value.disclosure };
}

/** Finds out what became of a step that got no answer. Undefined while the node cannot say yet. */
export async function settle(action: AnyAction, jvm: Jvm, step: Step): Promise<NodeResult | undefined> {
  const receipt = await action.receipt(jvm, step.target, step.ticket);
  if (receipt?.isErr()) return undefined;
  const { state, reason, report } = receipt?.unwrapOr(undefined) ?? {};
  if (state === "running") return undefined;
  if (state === "untold") return resultOf(step, "unknown", reason ?? undefined);
  if (state === "refused") return resultOf(step, "refused", reason ?? "The node refused.");
  if (state === "never")
    return resultOf(step, "refused", "The request never ran on the node, or the node has restarted since.");

  const readBack = await action.readBack(jvm, step.target);
  if (readBack.isErr()) return undefined;
  // With a receipt the change is certain, even if something else has changed the node again by now.
  if (state === "applied")
    return { ...report, ...resultOf(step, "applied", reason ?? undefined), after: readBack.value.values };
  return outcomeOf(step, readBack, {});
}

function outcomeOf(step: Step, readBack: Result<ReadBack, Failure>, { remark, report }: Applied): NodeResult {
  if (readBack.isErr()) {
    const preface = isUnreachable(readBack.error)
      ? "It was sent, and then the node stopped answering."
      : "It was sent, and cannot be read back.";
    return resultOf(step, "unknown", `${preface} ${readBack.error.reason}`);
  }
  const { values, mismatch } = readBack.value;
  return { ...report, ...resultOf(step, mismatch ? "refused" : "applied", mismatch ?? remark), after: values };
}

function resultOf({ node, before }: Step, outcome: NodeResult["outcome"], reason?: string): NodeResult {
  return { node, outcome, reason, before };
}
