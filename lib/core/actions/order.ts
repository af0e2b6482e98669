import { err, ok, okAsync, type Result, type ResultAsync } from "neverthrow";
import { z } from "zod";
import { findEntry } from "../audit/read";
import { type Actor, denial } from "../auth/permission";
import { actionsOf } from "../feature";
import { fieldProblem, type Problem, problem, validate } from "../http/problem";
import type { Services } from "../services";
import { text } from "../values/text";
import { duration } from "../values/typed-input";
import { listed } from "../values/words";
import { Why } from "./console-change";
import type { AnyAction, Values } from "./definition";

export const REVERT = "action.revert";
export const RevertInput = z.strictObject({ id: z.uuid("is not the id of an action") });

/** The fields that every action's request has. The rest is the action's own input. */
export const Envelope = z.object({
  kind: z.string(),
  nodes: z.array(text(100)).min(1, "must name a node; leave it out for all nodes").optional(),
  dryRun: z.boolean().optional(),
  revertAfter: duration(1_000, 7 * 86_400_000)
    .optional()
    .describe('Revert it by itself after this long, such as "15m"'),
  ...Why,
});

type Input = Record<string, unknown>;

/** A request that has been authorised and validated. */
export interface Order {
  action: AnyAction;
  title: string;
  /** As the audit log shows it. */
  input: Input;
  /** The nodes that it is for unless the caller chose some; undefined for all. */
  nodes?: string[];
  /** The id of the action that it undoes. */
  reverts?: string;
  /** The action's input for a node, and the values that the node must still have. */
  on(node: string): { input: Input; expect?: Values | undefined };
}

interface OrderRequest {
  actor: Actor;
  app: string;
  kind: string;
  input: Input;
}

export function takeOrder(services: Services, request: OrderRequest): ResultAsync<Order, Problem> {
  if (request.kind === REVERT)
    return validate(RevertInput, request.input).asyncAndThen(({ id }) => revertOrder(services, request, id));
  return authorisedAction(services, request).asyncAndThen((action) =>
    validate(action.input, request.input).asyncAndThen((input) =>
      okAsync({ action, title: action.title(input), input, on: () => ({ input }) }),
    ),
  );
}

function authorisedAction({ features }: Services, { actor, app, kind }: OrderRequest): Result<AnyAction, Problem> {
  const actions = actionsOf(features);
  const action = actions.find((candidate) => candidate.kind === kind);
  if (!action) {
    const kinds = [...actions.map((known) => known.kind), REVERT];
    return err(fieldProblem(400, "kind", `"${kind}" is unknown. The kinds are ${listed(kinds, kinds.length)}`));
  }
  const denied = denial(actor, action.role, app);
  return denied ? err(problem(403, denied)) : ok(action);
}

/** A revert is the original action again, with each node's own earlier values, on nodes that have not changed since. */
function revertOrder(services: Services, request: OrderRequest, id: string): ResultAsync<Order, Problem> {
  return findEntry(services, request.app, id).andThen((entry) => {
    if (!entry.revertible)
      return err(problem(422, `"${entry.title}" cannot be reverted: it has no inverse, or no node applied it.`));
    return authorisedAction(services, { ...request, kind: entry.kind }).andThen((action) => {
      const steps = new Map<string, ReturnType<Order["on"]>>();
      for (const { node, outcome, before = {}, after } of entry.results) {
        if (outcome !== "applied") continue;
        const input = validate(action.input, action.inverse?.(entry.input, before));
        if (input.isErr())
          return err(problem(422, `The earlier value on ${node} cannot be set again (${input.error.detail}).`));
        steps.set(node, { input: input.value, expect: after });
      }
      const on: Order["on"] = (node) => steps.get(node) ?? { input: {} };
      return ok({ action, title: `Revert: ${entry.title}`, input: { id }, reverts: id, nodes: [...steps.keys()], on });
    });
  });
}
