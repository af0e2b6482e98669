import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { fieldProblem, type Problem, problem, validate } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import { duration } from "@/lib/base/values/typed-input";
import { listed } from "@/lib/base/values/words";
import { AuditReason } from "@/lib/engine/audit/console-change";
import { type AuditEntry, findEntry } from "@/lib/engine/audit/read";
import type { AnyAction } from "@/lib/engine/contracts/action";
import { ValuesSchema } from "@/lib/engine/contracts/action-result";
import { type Actor, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { type NodeInput, revertInputs } from "./revert";

export const REVERT = "action.revert";
const RevertInput = z.strictObject({ id: z.uuid("is not the id of an action") });

/** What the API's document and the command line need of it. It runs as the action that it reverts. */
export const REVERT_ACTION = {
  kind: REVERT,
  summary: "Restore each node's values from before an action",
  role: "that of the action",
  input: RevertInput,
} as const;

/** The fields that every action's request has. The rest is the action's own input. */
export const CommonFields = z.object({
  kind: z.string(),
  nodes: z.array(text(100)).min(1, "must name a node; leave it out for all nodes").optional(),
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

type Input = Record<string, unknown>;

/** A request that has been authorised and validated. */
export interface ValidatedAction {
  action: AnyAction;
  title: string;
  /** As the audit log shows it. */
  input: Input;
  /** The nodes that it is for unless the caller chose some; undefined for all. */
  nodes?: string[];
  /** The action that it undoes. */
  reverts?: AuditEntry;
  on(node: string): NodeInput;
}

interface IncomingAction {
  actor: Actor;
  app: string;
  kind: string;
  input: Input;
}

export function authorizeAndValidate(
  services: Services,
  request: IncomingAction,
): ResultAsync<ValidatedAction, Problem> {
  if (request.kind === REVERT)
    return validate(RevertInput, request.input).asyncAndThen(({ id }) => validateRevert(services, request, id));
  return authorizedAction(services, request).asyncAndThen((action) =>
    validate(action.input, request.input).asyncAndThen((input) =>
      okAsync({ action, title: action.title(input), input, on: () => ({ input }) }),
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

/** A revert is the original action again, with each node's own earlier values, on nodes that have not changed since. */
function validateRevert(
  services: Services,
  request: IncomingAction,
  id: string,
): ResultAsync<ValidatedAction, Problem> {
  return findEntry(services, request.app, id).andThen((entry) => {
    if (!entry.revertible)
      return err(problem(422, `"${entry.title}" cannot be reverted: it has no inverse, or no node applied it.`));
    return authorizedAction(services, { ...request, kind: entry.kind }).asyncAndThen((action) =>
      new ResultAsync(revertInputs(services, action, entry)).map((inputs) => ({
        action,
        title: `Revert: ${entry.title}`,
        input: { id },
        reverts: entry,
        nodes: [...inputs.keys()],
        on: (node: string) => inputs.get(node) ?? { input: {} },
      })),
    );
  });
}
