import type { Transaction } from "@/lib/base/db/client";
import { recordResult } from "@/lib/engine/audit/write";
import type { ActionHooks } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { Step } from "./step";

/** Records what became of a step, whether that was known at once or settled later. */
export async function recordStep(
  hooks: ActionHooks,
  tx: Transaction,
  step: Step,
  phase: "outcome" | "settlement",
  result: NodeResult,
): Promise<void> {
  if (step.setting && result.outcome === "applied") await hooks.onApplied(tx, step, step.setting);
  await recordResult(tx, step, phase, result);
}
