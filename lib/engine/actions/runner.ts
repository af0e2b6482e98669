import { setTimeout as sleep } from "node:timers/promises";
import { err, ok, type Result, ResultAsync } from "neverthrow";
import { fieldProblem, type Problem, problem, validate } from "@/lib/base/http/problem";
import { logFailure } from "@/lib/base/log";
import { formatDuration } from "@/lib/base/values/duration";
import { collectNow } from "@/lib/engine/collector/collector";
import type { ActionResult, NodeResult } from "@/lib/engine/contracts/action-result";
import type { Actor } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { earlierAnswer } from "./idempotency";
import { type RunOptions, type StartedAction, startAction } from "./intent";
import { followUps, shouldKeep } from "./keep";
import { recordAsTheyEnd } from "./outcome";
import { type Plan, planAction } from "./plan";
import { previewResult } from "./plan-node";
import { type ActionRequest, authorizeAndValidate, type ValidatedAction } from "./request";
import { perform } from "./step";

/** How long a change waits for others to the same subject to end. */
const MAX_WAIT_MS = 20_000;

const UNRECORDED =
  "The action was sent, and the console then failed to record its outcome. The audit log will have that within a minute of the database's return.";

/** The one write path to JVMs: authorise, validate, preview, record the intent, apply, read back, record the outcome. */
export function runAction(
  services: Services,
  actor: Actor,
  app: string,
  request: ActionRequest,
  { once, reconciles }: Partial<Pick<RunOptions, "once" | "reconciles">> = {},
): ResultAsync<ActionResult, Problem> {
  const { kind, nodes, skip, dryRun, reason, revertAfter, keep: wish, expect, ...input } = request;

  /** Undefined when it has to wait for another change. What a revert sends may differ after that, so it starts afresh. */
  async function attempt(): Promise<Result<ActionResult | undefined, Problem>> {
    const asOf = (await services.db.auditRow.aggregate({ _max: { id: true } }))._max.id ?? 0n;
    const checked = await authorizeAndValidate(services, { actor, app, kind, input, nodes, keep: wish }).andThen(
      (untimed) => (revertAfter === undefined ? ok(untimed) : withTimer(untimed, kind, revertAfter)),
    );
    if (checked.isErr()) return err(checked.error);
    const validated = checked.value;
    const { title, action, revert } = validated;
    const about = { title, revertible: Boolean(action.inverse) && !revert };
    const earlier = once && !dryRun ? await earlierAnswer(services, app, once) : ok(undefined);
    if (earlier.isErr()) return err(earlier.error);
    if (earlier.value) return ok(earlier.value === "running" ? undefined : { ...about, ...earlier.value });

    const planned = await planAction(services, app, validated, { nodes, skip, expect })
      .andThrough((plan) => (revertAfter === undefined ? ok() : checkRevertible(validated, plan)))
      .andThen((plan) => shouldKeep(validated, plan, request).map((keep) => ({ plan, keep })));
    if (planned.isErr()) return err(planned.error);
    const { plan, keep } = planned.value;
    const kept = action.desiredState && (keep || !revert) ? keep : undefined;
    if (dryRun) {
      const later = keep ? await followUps(services, app, action.kind, plan) : undefined;
      return ok({ ...about, kept, followUps: later, id: null, results: plan.nodes.map(previewResult) });
    }

    const options = { actor, app, kind, reason, revertAfter, keep, once, reconciles, asOf };
    const started = await startAction(services, options, validated, plan);
    if (!started) return ok(undefined);
    return runSteps(services, app, validated, started).then(
      (results) => ok({ ...about, kept, id: started.actionId, results }),
      (error: unknown) => {
        logFailure(`Recording the outcome of ${kind}`, error);
        return err(problem(503, `${UNRECORDED} It is the entry ${started.actionId}.`));
      },
    );
  }

  async function attemptUntilFree(): Promise<Result<ActionResult, Problem>> {
    for (const deadline = Date.now() + MAX_WAIT_MS; Date.now() < deadline; await sleep(50 + Math.random() * 150)) {
      const result = await attempt();
      if (result.isErr()) return err(result.error);
      if (result.value) return ok(result.value);
    }
    return err(
      problem(409, `Another change to the same settings is in progress in ${app}. Try again when it has ended.`),
    );
  }

  return new ResultAsync(attemptUntilFree());
}

function withTimer(validated: ValidatedAction, kind: string, afterMs: number): Result<ValidatedAction, Problem> {
  return validated.action.inverse && !validated.revert
    ? ok({ ...validated, title: `${validated.title}, for ${formatDuration(afterMs)}` })
    : err(fieldProblem(400, "revertAfter", `${kind} cannot be reverted`));
}

/** A timer would be a false promise if a node's current value, such as a masked secret, cannot be set again. */
function checkRevertible({ action, input }: ValidatedAction, { nodes }: Plan): Result<void, Problem> {
  const stuck = nodes.find(
    ({ plan }) => plan.isOk() && validate(action.input, action.inverse?.(input, plan.value.before)).isErr(),
  );
  return stuck
    ? err(fieldProblem(422, "revertAfter", `the current value on ${stuck.node.name} could not be set again`))
    : ok();
}

async function runSteps(
  services: Services,
  app: string,
  validated: ValidatedAction,
  { work }: StartedAction,
): Promise<NodeResult[]> {
  const running = work.map(
    ({ ready }) =>
      ready && perform(validated.action, ready.jvm, ready.step).then((done) => ({ ...done, step: ready.step })),
  );
  await recordAsTheyEnd(
    services,
    running.filter((step) => step !== undefined),
  );
  const results = await Promise.all(
    work.map(async ({ planned }, index) => {
      const ended = await running[index];
      return ended ? { ...(validated.action.discloses && ended.disclosure), ...ended.result } : previewResult(planned);
    }),
  );
  const changed = work.flatMap(({ ready }, index) =>
    ready && results[index]?.outcome === "applied" ? [ready.nodeId] : [],
  );
  await collectNow(services, changed);
  services.changes.publish({ app });
  return results;
}
