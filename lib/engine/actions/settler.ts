import type { OpenStep } from "@/lib/base/db/generated/client";
import { type Running, repeat } from "@/lib/base/repeat";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { Services } from "@/lib/engine/contracts/services";
import { connect } from "@/lib/engine/fleet/connect";
import { recordSettlement } from "./outcome";
import { type Step, settle } from "./step";

const EVERY_MS = 2_000;

/** Keeps asking about steps whose outcome is unknown, including those that a console left behind when it died. */
export function startSettler(services: Services): Running {
  return repeat("Settling actions", EVERY_MS, () => settleOpenSteps(services));
}

export async function settleOpenSteps(services: Services): Promise<void> {
  const open = await services.db.openStep.findMany({ where: { settleAt: { lte: new Date() } } });
  await Promise.all(open.map((row) => settleStep(services, row)));
}

async function settleStep(services: Services, { ticket, nodeId, step: stored }: OpenStep): Promise<void> {
  const step = stored as unknown as Step;
  const result = await determineOutcome(services, nodeId, step);
  if (!result) return;
  await services.db.$transaction(async (tx) => {
    // Whoever deletes the step records it, so two consoles settle it once.
    const { count } = await tx.openStep.deleteMany({ where: { ticket } });
    if (count > 0) await recordSettlement(services.actionHooks, tx, { step, result });
  });
  services.changes.publish({ app: step.app });
}

async function determineOutcome(
  { db, vault, actions }: Services,
  nodeId: number,
  step: Step,
): Promise<NodeResult | undefined> {
  const node = await db.node.findUnique({ where: { id: nodeId }, include: { state: { select: { problem: true } } } });
  if (!node)
    return {
      node: step.node,
      outcome: "unknown",
      reason: "The node was removed before it answered.",
      before: step.before,
    };

  const action = actions.find(({ kind }) => kind === step.definition);
  const jvm = connect(vault, node);
  // The collector keeps polling an unreachable node, so there is no use in asking until that succeeds.
  if (!action || jvm.isErr() || node.state?.problem) return undefined;
  return settle(action, jvm.value, step);
}
