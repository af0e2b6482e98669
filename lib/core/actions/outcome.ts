import { recordResult } from "../audit/write";
import type { Transaction } from "../db/client";
import { recordSetting } from "../desired/record";
import type { NodeResult } from "./result";
import type { Step } from "./step";

/** Records what became of a step, whether that was known at once or settled later. */
export async function recordStep(
  tx: Transaction,
  step: Step,
  phase: "outcome" | "settlement",
  result: NodeResult,
): Promise<void> {
  if (step.setting && result.outcome === "applied") await recordSetting(tx, step, step.setting);
  await recordResult(tx, step, phase, result);
}
