import { randomUUID } from "node:crypto";
import { err, ok, type Result, type ResultAsync } from "neverthrow";
import type { z } from "zod";
import { recordIntent, recordResult } from "../audit/write";
import { type Actor, nameOf } from "../auth/permission";
import { collectNow } from "../collector/collector";
import { asJson } from "../db/client";
import { fieldProblem, type Problem } from "../http/problem";
import { READ_TIMEOUT_MS, WRITE_TIMEOUT_MS } from "../jolokia/jvm";
import type { Services } from "../services";
import { formatDuration } from "../values/duration";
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
  const { kind, nodes, dryRun, reason, revertAfter, ...input } = request;
  return takeOrder(services, { actor, app, kind, input })
    .andThen((order) => (revertAfter === undefined ? ok(order) : withTimer(order, kind, revertAfter)))
    .andThen((order) =>
      planOrder(services, app, order, nodes).map((plans) =>
        dryRun
          ? { id: null, title: order.title, results: plans.map(previewResult) }
          : carryOut(services, { actor, app, kind, reason, revertAfter }, order, plans),
      ),
    );
}

function withTimer(order: Order, kind: string, afterMs: number): Result<Order, Problem> {
  return order.action.inverse && !order.reverts
    ? ok({ ...order, title: `${order.title}, for ${formatDuration(afterMs)}` })
    : err(fieldProblem(400, "revertAfter", `${kind} cannot be reverted`));
}

interface Occasion extends Pick<ActionRequest, "kind" | "reason" | "revertAfter"> {
  actor: Actor;
  app: string;
}

async function carryOut(
  services: Services,
  { actor, app, kind, reason, revertAfter }: Occasion,
  { action, title, input, reverts }: Order,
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
    if (revertAfter !== undefined)
      await tx.timedRevert.create({ data: { ...entry, nodes, dueAt: new Date(Date.now() + revertAfter) } });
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
  const changed = plans.filter((_, index) => results[index]?.outcome === "applied").map(({ node }) => node);
  if (reverts)
    await stopTimer(
      services,
      reverts,
      changed.map(({ name }) => name),
    );
  await collectNow(
    services,
    changed.map(({ id }) => id),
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

async function stopTimer({ db }: Services, actionId: string, nodes: string[]): Promise<void> {
  await db.$executeRaw`
    UPDATE "TimedRevert" SET nodes = ARRAY(SELECT unnest(nodes) EXCEPT SELECT unnest(${nodes}::text[]))
    WHERE "actionId" = ${actionId}::uuid`;
  await db.timedRevert.deleteMany({ where: { actionId, nodes: { isEmpty: true } } });
}
