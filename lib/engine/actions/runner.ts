import { setTimeout as sleep } from "node:timers/promises";
import { err, ok, type Result, ResultAsync } from "neverthrow";
import type { z } from "zod";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { logFailure } from "@/lib/base/log";
import { formatDuration } from "@/lib/base/values/duration";
import { collectNow } from "@/lib/engine/collector/collector";
import type { ActionResult, NodeResult } from "@/lib/engine/contracts/action-result";
import type { Actor } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { earlierAnswer, type Idempotency } from "./idempotency";
import { type Begun, begin } from "./intent";
import { recordStep } from "./outcome";
import { type Plan, planOrder, previewResult } from "./plan";
import { type Envelope, type Order, takeOrder } from "./request";
import { type Performed, perform, type Step } from "./step";
import { stopTimer, stopTrialsOf } from "./timers";

/** How long a change waits for others of its kind to end. */
const PATIENCE_MS = 20_000;

const UNRECORDED =
  "The action was sent, and the console then failed to record its outcome. The audit log will have that within a minute of the database's return.";

export type ActionRequest = z.output<typeof Envelope> & Record<string, unknown>;

/** The one write path to JVMs: authorise, validate, preview, record the intent, apply, read back, record the outcome. */
export function runAction(
  services: Services,
  actor: Actor,
  app: string,
  request: ActionRequest,
  once?: Idempotency,
): ResultAsync<ActionResult, Problem> {
  const { kind, nodes, dryRun, reason, revertAfter, keep: _keep, expect, ...input } = request;

  /** Undefined when it has to wait for another change. */
  async function attempt(order: Order): Promise<Result<ActionResult | undefined, Problem>> {
    const { title, action, reverts } = order;
    const about = { title, revertible: Boolean(action.inverse) && !reverts };
    const earlier = once && !dryRun ? await earlierAnswer(services, app, once) : ok(undefined);
    if (earlier.isErr()) return err(earlier.error);
    if (earlier.value) return ok(earlier.value === "running" ? undefined : { ...about, ...earlier.value });

    const planned = await planOrder(services, app, order, { nodes, expect }).andThen((plan) =>
      keeps(order, plan, request).map((keep) => ({ plan, keep })),
    );
    if (planned.isErr()) return err(planned.error);
    const { plan, keep } = planned.value;
    const kept = action.lasting && !reverts ? keep : undefined;
    if (dryRun) return ok({ ...about, kept, id: null, results: plan.nodes.map(previewResult) });

    const begun = await begin(services, { actor, app, kind, reason, revertAfter, keep, once }, order, plan);
    if (!begun) return ok(undefined);
    return carryOut(services, app, order, begun).then(
      (results) => ok({ ...about, kept, id: begun.actionId, results }),
      (error: unknown) => {
        logFailure(`Recording the outcome of ${kind}`, error);
        return err(problem(503, `${UNRECORDED} It is the entry ${begun.actionId}.`));
      },
    );
  }

  async function inTurn(order: Order): Promise<Result<ActionResult, Problem>> {
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50 + Math.random() * 150)) {
      const result = await attempt(order);
      if (result.isErr()) return err(result.error);
      if (result.value) return ok(result.value);
    }
    return err(problem(409, `Another ${order.action.kind} is under way in ${app}. Try again when it has ended.`));
  }

  return takeOrder(services, { actor, app, kind, input })
    .andThen((order) => (revertAfter === undefined ? ok(order) : withTimer(order, kind, revertAfter)))
    .andThen((order) => new ResultAsync(inTurn(order)));
}

function withTimer(order: Order, kind: string, afterMs: number): Result<Order, Problem> {
  return order.action.inverse && !order.reverts
    ? ok({ ...order, title: `${order.title}, for ${formatDuration(afterMs)}` })
    : err(fieldProblem(400, "revertAfter", `${kind} cannot be reverted`));
}

/** Whether it changes the app's desired setting: it does when it is for all nodes and for good, unless told not to. */
function keeps(
  { action, reverts }: Order,
  { partial, whyNotKeep }: Plan,
  { keep, kind, revertAfter }: ActionRequest,
): Result<boolean, Problem> {
  const obstacles = [
    !action.lasting && `${kind} changes nothing that could be kept`,
    reverts && !reverts.setting?.replaced && "the action that this reverts was not kept",
    whyNotKeep,
    partial && "a change to only some nodes cannot be kept",
    revertAfter !== undefined && "a change that reverts by itself cannot be kept",
  ];
  const obstacle = obstacles.find((each) => typeof each === "string");
  return keep && obstacle ? err(fieldProblem(400, "keep", obstacle)) : ok(keep ?? obstacle === undefined);
}

async function carryOut(
  services: Services,
  app: string,
  order: Order,
  { work, setting }: Begun,
): Promise<NodeResult[]> {
  const results = await Promise.all(
    work.map(async ({ planned, ready }) =>
      ready
        ? recordOutcome(services, ready.step, await perform(order.action, ready.jvm, ready.step))
        : previewResult(planned),
    ),
  );
  const changed = work.filter((_, index) => results[index]?.outcome === "applied").map(({ planned }) => planned.node);
  const names = changed.map(({ name }) => name);
  if (order.reverts) await stopTimer(services, order.reverts.id, names);
  else if (setting?.replaced) await stopTrialsOf(services, app, setting, names);
  await collectNow(
    services,
    changed.map(({ id }) => id),
  );
  services.changes.publish({ app });
  return results;
}

async function recordOutcome(
  { db, actionHooks }: Services,
  step: Step,
  { result, disclosure }: Performed,
): Promise<NodeResult> {
  const where = { ticket: step.ticket };
  await db.$transaction(async (tx) => {
    await recordStep(actionHooks, tx, step, "outcome", result);
    if (result.outcome === "unknown") await tx.openStep.updateMany({ where, data: { settleAt: new Date() } });
    else await tx.openStep.deleteMany({ where });
  });
  return { ...disclosure, ...result };
}
