import { z } from "zod";
import type { AnyAction } from "@/lib/engine/contracts/action";
import { ActionResult } from "@/lib/engine/contracts/action-result";
import { type AnyEndpoint, type Endpoint, endpoint } from "@/lib/engine/contracts/endpoint";
import { IDEMPOTENCY_KEY, idempotencyOf } from "./idempotency";
import { CommonFields, REVERT_ACTION } from "./request";
import { runAction } from "./runner";

/** Zod types an object without fields as one that allows no other field either. */
type FieldsOf<Schema extends z.ZodObject> = keyof Schema["shape"] extends never ? unknown : z.input<Schema>;

type InputOf<A> = A extends { kind: infer Kind; input: z.ZodObject } ? { kind: Kind } & FieldsOf<A["input"]> : never;

/** A request for any of these actions. */
export type ActionInput<A extends AnyAction> = InputOf<A | typeof REVERT_ACTION> &
  Omit<z.input<typeof CommonFields>, "kind">;

export type ActionEndpoint<A extends AnyAction> = Endpoint<
  "POST /apps/{app}/actions",
  z.ZodUndefined,
  z.ZodType<unknown, ActionInput<A>>,
  typeof ActionResult
>;

export function actionEndpoint(actions: readonly AnyAction[]): AnyEndpoint {
  const variants = [...actions, REVERT_ACTION].map(({ kind, summary, role, input }) =>
    z
      .strictObject({ ...CommonFields.shape, ...input.shape, kind: z.literal(kind) })
      .describe(`${summary}. Role: ${role}.`),
  );
  return endpoint({
    route: "POST /apps/{app}/actions",
    summary: "Run an action on all of an app's nodes or on chosen ones, or preview it with `dryRun`",
    role: "operator",
    // The runner validates an action's own input only after it has checked that action's role.
    body: CommonFields.loose(),
    documentedBody: z.union(variants),
    response: ActionResult,
    headers: {
      [IDEMPOTENCY_KEY]: "For a day, the same request under the same key answers as the first, and runs nothing",
    },
    handle: ({ services, actor, params: { app }, body, headers }) =>
      idempotencyOf(headers, actor, { app, body }).asyncAndThen((once) =>
        runAction(services, actor, app, body, { once }),
      ),
  });
}
