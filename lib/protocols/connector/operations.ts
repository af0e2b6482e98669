import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { call, type Jvm, parseAnswer, type Reply } from "@/lib/base/jolokia/jvm";
import { quote } from "@/lib/base/jolokia/object-name";
import type { Applied, Receipt } from "@/lib/engine/contracts/action";
import { parseJson } from "./snapshot";

export function connectorBean(type: string, keys: Record<string, string> = {}): string {
  const properties = Object.entries(keys).map(([key, value]) => `,${key}=${quote(value)}`);
  return `beandeck:type=${type}${properties.join("")}`;
}

export function encodeOptions(options: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
}

const Refusable = z.looseObject({ refusal: z.string().nullish() });

/** Unwraps the answer to a connector's read, which holds a `refusal` when the input made no sense. */
function unlessRefused<T>(answer: Reply<unknown>, schema: z.ZodType<T>): Reply<T> {
  return answer.andThen((value) => {
    const refusal = Refusable.safeParse(value).data?.refusal;
    return refusal ? err(failure("invalid", refusal)) : parseAnswer(value, schema);
  });
}

export function query<T>(
  jvm: Jvm,
  schema: z.ZodType<T>,
  mbean: string,
  operation: string,
  ...args: unknown[]
): Reply<T> {
  return unlessRefused(jvm.ask(call(mbean, operation, ...args), z.unknown()), schema);
}

/** Calls an operation that changes nothing and answers with a JSON text. */
export function queryJson<T>(
  jvm: Jvm,
  schema: z.ZodType<T>,
  mbean: string,
  operation: string,
  ...args: unknown[]
): Reply<T> {
  return unlessRefused(jvm.ask(call(mbean, operation, ...args), z.string()).andThen(parseJson), schema);
}

/** What a bean holds beyond its row of the snapshot. */
export function readDetails<T>(jvm: Jvm, schema: z.ZodType<T>, mbean: string): Reply<T> {
  return unlessRefused(jvm.ask({ type: "read", mbean, attribute: "Details" }, z.string()).andThen(parseJson), schema);
}

const Outcome = z.object({
  applied: z.boolean(),
  reason: z.string().nullable(),
  affected: z.number(),
  incomplete: z.boolean().default(false),
});

/** Runs an operation that changes something. Its last argument is the operation id. */
export function perform(jvm: Jvm, mbean: string, operation: string, ...args: string[]): Reply<Applied> {
  return jvm
    .send(call(mbean, operation, ...args), Outcome)
    .andThen(({ applied, reason, affected, incomplete }) =>
      applied
        ? ok({ remark: reason ?? undefined, report: { affected, ...(incomplete && { incomplete }) } })
        : err(failure("refused", reason ?? "Refused.")),
    );
}

const OperationState = z.object({
  state: z.enum(["applied", "refused", "running", "never"]),
  reason: z.string().nullable(),
});

/** Asks for the result of an operation. If it never arrived, the connector cancels its id, so it cannot run later. */
export function settleOperation(jvm: Jvm, mbean: string, operationId: string): Reply<Receipt> {
  return jvm.send(call(mbean, "settle", operationId), OperationState);
}
