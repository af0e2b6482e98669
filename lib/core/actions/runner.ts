import { randomUUID } from "node:crypto";
import type { ResultAsync } from "neverthrow";
import type { z } from "zod";
import { recordIntent, recordResult } from "../audit/write";
import { type Actor, nameOf } from "../auth/permission";
import { collectNow } from "../collector/collector";
import { asJson } from "../db/client";
import type { Problem } from "../http/problem";
import { READ_TIMEOUT_MS, WRITE_TIMEOUT_MS } from "../jolokia/jvm";
import type { Services } from "../services";
import { type Envelope, type Order, takeOrder } from "./order";
import { type NodePlan, planOrder, previewResult } from "./plan";
import type { ActionResult, NodeResult } from "./result";
import { type Performed, perform, type Step } from "./step";

/** By then this console has recorded the outcome, or has died, and the step falls to whichever console settles. */
const STEP_DEADLINE_MS = WRITE_TIMEOUT_MS + 3 * READ_TIMEOUT_MS;

export type ActionRequest = z.output<typeof Envelope> & Record<string, unknown>;

/** The one write path to JVMs: authorise, validate, preview, record the intent, apply, read back, record the outcome. */
export function runAction(
  services: Services,
  actor: Actor,
  app: string,
  request: ActionRequest,
): ResultAsync<ActionResult, Problem> {
  const { kind, nodes, dryRun, reason, ...input } = request;
  return takeOrder(services, { actor, app, kind, input }).andThen((order) =>
    planOrder(services, app, order, nodes).map((plans) =>
      dryRun
        ? { id: null, title: order.title, results: plans.map(previewResult) }
        : carryOut(services, { actor, app, kind, reason }, order, plans),
    ),
  );
}

async function carryOut(
  services: Services,
  { actor, app, kind, reason }: { actor: Actor; app: string; kind: string; reason: string | undefined },
  { action, title, input }: Order,
  plans: NodePlan[],
): Promise<ActionResult> {
  const entry = { actionId: randomUUID(), app, kind };
  const work = plans.map((planned) => ({
    planned,
    ready: planned.plan
      .map(({ jvm, target, before }) => {
        const step: Step = {
          ...entry,
          definition: action.kind,
          node: planned.node.name,
          ticket: randomUUID(),
          target,
          before,
        };
        return { jvm, step };
      })
      .unwrapOr(undefined),
  }));

  await services.db.$transaction(async (tx) => {
    const nodes = plans.map(({ node }) => node.name);
    const changesNothing = action.changesNothing?.(input) ?? false;
    await recordIntent(tx, entry, { actor: nameOf(actor), title, reason, input, nodes, changesNothing });
    for (const { planned, ready } of work) {
      if (!ready) await recordResult(tx, entry, "outcome", previewResult(planned));
      else {
        const settleAt = new Date(Date.now() + STEP_DEADLINE_MS);
        await tx.openStep.create({
          data: { ticket: ready.step.ticket, nodeId: planned.node.id, settleAt, step: asJson(ready.step) },
        });
      }
    }
  });

  const results = await Promise.all(
    work.map(async ({ planned, ready }) =>
      ready
        ? recordOutcome(services, ready.step, await perform(action, ready.jvm, ready.step))
        : previewResult(planned),
    ),
  );
  await collectNow(
    services,
    plans.filter((_, index) => results[index]?.outcome === "applied").map(({ node }) => node.id),
  );
  services.changes.publish({ app });
  return { id: entry.actionId, title, results };
}

async function recordOutcome({ db }: Services, step: Step, { result, disclosure }: Performed): Promise<NodeResult> {
  const where = { ticket: step.ticket };
  await db.$transaction(async (tx) => {
    await recordResult(tx, step, "outcome", result);
    if (result.outcome === "unknown") await tx.openStep.updateMany({ where, data: { settleAt: new Date() } });
    else await tx.openStep.deleteMany({ where });
  });
  return { ...disclosure, ...result };
}
