import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { fieldProblem, type Problem, problem, validate } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import { duration } from "@/lib/base/values/typed-input";
import { listed } from "@/lib/base/values/words";
import { AuditReason } from "@/lib/engine/audit/console-change";
import { findAction } from "@/lib/engine/audit/read";
import { tookEffect } from "@/lib/engine/audit/results";
import { type AnyAction, REVERT } from "@/lib/engine/contracts/action";
import { ValuesSchema } from "@/lib/engine/contracts/action-result";
import { type Actor, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { planRevert, type Revert } from "./revert";

const RevertInput = z.strictObject({ id: z.uuid("is not the id of an action") });

/** What the API's document and the command line need of it. It runs as the action that it reverts. */
export const REVERT_ACTION = {
  kind: REVERT,
  summary: "Undo an action on each node that still has its values",
  role: "that of the action",
  input: RevertInput,
} as const;

/** The fields that every action's request has. The rest is the action's own input. */
export const CommonFields = z.object({
  kind: z.string(),
  nodes: z
    .array(text(100))
    .min(1, "must name a node; leave it out for all nodes")
    .optional()
    .describe("The names of the nodes to change. By default, all"),
  skip: z
    .array(text(100))
    .optional()
    .describe("Nodes to send nothing to, such as those that a dry run refused. The change can still be kept"),
  dryRun: z.boolean().optional(),
  revertAfter: duration(1_000, 7 * 86_400_000)
    .optional()
    .describe('Revert it automatically after this long, such as "15m"'),
  keep: z
    .boolean()
    .optional()
    .describe(
      "False for just for now. A change to a cache or pool on all nodes is otherwise kept as the desired setting",
    ),
  expect: z
    .record(z.string(), ValuesSchema)
    .optional()
    .describe("By node, the `before` of a dry run. A node whose values have changed since refuses"),
  ...AuditReason,
});

export type ActionRequest = z.output<typeof CommonFields> & Record<string, unknown>;

type Input = Record<string, unknown>;

/** A request that has been authorised and validated. */
export interface ValidatedAction {
  action: AnyAction;
  title: string;
  /** As the audit log shows it. */
  input: Input;
  revert?: Revert;
}

interface IncomingAction {
  actor: Actor;
  app: string;
  kind: string;
  input: Input;
  nodes: string[] | undefined;
  keep: boolean | undefined;
}

export function authorizeAndValidate(
  services: Services,
  request: IncomingAction,
): ResultAsync<ValidatedAction, Problem> {
  if (request.kind === REVERT)
    return validate(RevertInput, request.input).asyncAndThen(({ id }) => validateRevert(services, request, id));
  return authorizedAction(services, request).asyncAndThen((action) =>
    validate(action.input, request.input).asyncAndThen((input) =>
      okAsync({ action, title: action.title(input), input }),
    ),
  );
}

function authorizedAction({ actions }: Services, { actor, app, kind }: IncomingAction): Result<AnyAction, Problem> {
  const action = actions.find((candidate) => candidate.kind === kind);
  if (!action) {
    const kinds = [...actions.map((known) => known.kind), REVERT];
    return err(fieldProblem(400, "kind", `"${kind}" is unknown. The kinds are ${listed(kinds, kinds.length)}`));
  }
  const denied = whyDenied(actor, action.role, app);
  return denied ? err(problem(403, denied)) : ok(action);
}

/** A revert runs the original action again, with other values for each node. */
function validateRevert(
  services: Services,
  request: IncomingAction,
  id: string,
): ResultAsync<ValidatedAction, Problem> {
  return findAction(services, request.app, id).andThen((recorded) => {
    const { kind, title, results } = recorded.entry;
    if (!services.actions.some((action) => action.kind === kind && action.inverse) || !tookEffect(results))
      return err(problem(422, `"${title}" cannot be reverted: it has no inverse, or no node applied it.`));
    return authorizedAction(services, { ...request, kind }).asyncAndThen((action) =>
      new ResultAsync(planRevert(services, request.app, action, recorded, request)).map((revert) => ({
        action,
        title: `Revert: ${title}`,
        input: { id },
        revert,
      })),
    );
  });
}
