import { z } from "zod";
import { type AnyEndpoint, type Endpoint, endpoint } from "../http/endpoint";
import type { AnyAction } from "./definition";
import { Envelope, REVERT, RevertInput } from "./order";
import { ActionResult } from "./result";
import { runAction } from "./runner";

type Revert = { kind: typeof REVERT; input: typeof RevertInput };
type InputOf<A> = A extends { kind: infer Kind; input: z.ZodType } ? { kind: Kind } & z.input<A["input"]> : never;

/** A request for any of these actions. */
export type ActionInput<A extends AnyAction> = InputOf<A | Revert> & Omit<z.input<typeof Envelope>, "kind">;

export type ActionEndpoint<A extends AnyAction> = Endpoint<
  "POST /apps/{app}/actions",
  z.ZodUndefined,
  z.ZodType<unknown, ActionInput<A>>,
  typeof ActionResult
>;

export function actionEndpoint(actions: readonly AnyAction[]): AnyEndpoint {
  const revert = {
    kind: REVERT,
    summary: "Restore each node's values from before an action",
    role: "that of the action",
    input: RevertInput,
  };
  const variants = [...actions, revert].map(({ kind, summary, role, input }) =>
    z.strictObject({ ...Envelope.shape, ...input.shape, kind: z.literal(kind) }).describe(`${summary}. Role: ${role}.`),
  );
  return endpoint({
    route: "POST /apps/{app}/actions",
    summary: "Run an action on all of an app's nodes or on chosen ones, or preview it with `dryRun`",
    role: "operator",
    // The runner validates an action's own input only after it has checked that action's role.
    body: Envelope.loose(),
    documentedBody: z.union(variants),
    response: ActionResult,
    handle: ({ services, actor, params, body }) => runAction(services, actor, params.app, body),
  });
}
