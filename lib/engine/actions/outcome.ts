import { setTimeout as sleep } from "node:timers/promises";
import type { Transaction } from "@/lib/base/db/client";
import { recordOutcomes, recordResult } from "@/lib/engine/audit/write";
import type { ActionHooks } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import type { Services } from "@/lib/engine/contracts/services";
import type { Step } from "./step";

/** How long an outcome waits for those of slower nodes, to share their audit row. */
const GATHER_MS = 1_000;

export interface EndedStep {
  step: Step;
  result: NodeResult;
}

/** Records the steps of one action in batches as they end, so that a frozen node does not hold back the others. */
export async function recordAsTheyEnd(services: Services, running: Promise<EndedStep>[]): Promise<void> {
  const ended: EndedStep[] = [];
  const unfinished = new Set(running);
  const allEnded = Promise.allSettled(
    running.map((each) => each.then((step) => ended.push(step)).finally(() => unfinished.delete(each))),
  );
  while (unfinished.size + ended.length > 0) {
    if (ended.length === 0) await Promise.race(unfinished).catch(() => {});
    await Promise.race([allEnded, sleep(GATHER_MS, undefined, { ref: false })]);
    await recordBatch(services, ended.splice(0));
  }
}

async function recordBatch({ db, actionHooks }: Services, batch: EndedStep[]): Promise<void> {
  const [first] = batch;
  if (!first) return;
  const ticketsOf = (steps: EndedStep[]): { ticket: { in: string[] } } => ({
    ticket: { in: steps.map(({ step }) => step.ticket) },
  });
  const unknown = batch.filter(({ result }) => result.outcome === "unknown");
  const known = batch.filter(({ result }) => result.outcome !== "unknown");
  await db.$transaction(async (tx) => {
    for (const ended of batch) await callHooks(actionHooks, tx, ended);
    await recordOutcomes(
      tx,
      first.step,
      batch.map(({ result }) => result),
    );
    if (unknown.length > 0) await tx.openStep.updateMany({ where: ticketsOf(unknown), data: { settleAt: new Date() } });
    await tx.openStep.deleteMany({ where: ticketsOf(known) });
  });
}

/** Records what became of a step whose outcome was not known at once. */
export async function recordSettlement(hooks: ActionHooks, tx: Transaction, ended: EndedStep): Promise<void> {
  await callHooks(hooks, tx, ended);
  await recordResult(tx, ended.step, "settlement", ended.result);
}

async function callHooks(hooks: ActionHooks, tx: Transaction, { step, result }: EndedStep): Promise<void> {
  if (step.setting && result.outcome === "applied") await hooks.onApplied(tx, step, step.setting);
}
