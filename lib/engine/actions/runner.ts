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
import { type StartedAction, startAction } from "./intent";
import { recordStep } from "./outcome";
import { type Plan, planAction, previewResult } from "./plan";
import { authorizeAndValidate, type CommonFields, type ValidatedAction } from "./request";
import { type Performed, perform, type Step } from "./step";
import { stopTimer, stopTrialsOf } from "./timers";

/** How long a change waits for others of its kind to end. */
const MAX_WAIT_MS = 20_000;

const UNRECORDED =
  "The action was sent, and the console then failed to record its outcome. The audit log will have that within a minute of the database's return.";

export type ActionRequest = z.output<typeof CommonFields> & Record<string, unknown>;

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
  async function attempt(validated: ValidatedAction): Promise<Result<ActionResult | undefined, Problem>> {
    const { title, action, reverts } = validated;
    const about = { title, revertible: Boolean(action.inverse) && !reverts };
    const earlier = once && !dryRun ? await earlierAnswer(services, app, once) : ok(undefined);
    if (earlier.isErr()) return err(earlier.error);
    if (earlier.value) return ok(earlier.value === "running" ? undefined : { ...about, ...earlier.value });

    const planned = await planAction(services, app, validated, { nodes, expect }).andThen((plan) =>
      shouldKeep(validated, plan, request).map((keep) => ({ plan, keep })),
    );
    if (planned.isErr()) return err(planned.error);
    const { plan, keep } = planned.value;
    const kept = action.desiredState && !reverts ? keep : undefined;
    if (dryRun) return ok({ ...about, kept, id: null, results: plan.nodes.map(previewResult) });

    const started = await startAction(services, { actor, app, kind, reason, revertAfter, keep, once }, validated, plan);
    if (!started) return ok(undefined);
    return runSteps(services, app, validated, started).then(
      (results) => ok({ ...about, kept, id: started.actionId, results }),
      (error: unknown) => {
        logFailure(`Recording the outcome of ${kind}`, error);
        return err(problem(503, `${UNRECORDED} It is the entry ${started.actionId}.`));
      },
    );
  }

  async function attemptUntilFree(validated: ValidatedAction): Promise<Result<ActionResult, Problem>> {
    for (const deadline = Date.now() + MAX_WAIT_MS; Date.now() < deadline; await sleep(50 + Math.random() * 150)) {
      const result = await attempt(validated);
      if (result.isErr()) return err(result.error);
      if (result.value) return ok(result.value);
    }
    return err(problem(409, `Another ${validated.action.kind} is in progress in ${app}. Try again when it has ended.`));
  }

  return authorizeAndValidate(services, { actor, app, kind, input })
    .andThen((validated) => (revertAfter === undefined ? ok(validated) : withTimer(validated, kind, revertAfter)))
    .andThen((validated) => new ResultAsync(attemptUntilFree(validated)));
}

function withTimer(validated: ValidatedAction, kind: string, afterMs: number): Result<ValidatedAction, Problem> {
  return validated.action.inverse && !validated.reverts
    ? ok({ ...validated, title: `${validated.title}, for ${formatDuration(afterMs)}` })
    : err(fieldProblem(400, "revertAfter", `${kind} cannot be reverted`));
}

/** Whether it changes the app's desired setting: it does when it is for all nodes and for good, unless told not to. */
function shouldKeep(
  { action, reverts }: ValidatedAction,
  { partial, whyNotKeep }: Plan,
  { keep, kind, revertAfter }: ActionRequest,
): Result<boolean, Problem> {
  const obstacles = [
    !action.desiredState && `${kind} changes nothing that could be kept`,
    reverts && !reverts.setting?.replaced && "the action that this reverts was not kept",
    whyNotKeep,
    partial && "a change to only some nodes cannot be kept",
    revertAfter !== undefined && "a change that reverts automatically cannot be kept",
  ];
  const obstacle = obstacles.find((each) => typeof each === "string");
  return keep && obstacle ? err(fieldProblem(400, "keep", obstacle)) : ok(keep ?? obstacle === undefined);
}

async function runSteps(
  services: Services,
  app: string,
  validated: ValidatedAction,
  { work, setting }: StartedAction,
): Promise<NodeResult[]> {
  const results = await Promise.all(
    work.map(async ({ planned, ready }) =>
      ready
        ? recordOutcome(services, ready.step, await perform(validated.action, ready.jvm, ready.step))
        : previewResult(planned),
    ),
  );
  const changed = work.filter((_, index) => results[index]?.outcome === "applied").map(({ planned }) => planned.node);
  const names = changed.map(({ name }) => name);
  if (validated.reverts) await stopTimer(services, validated.reverts.id, names);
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
