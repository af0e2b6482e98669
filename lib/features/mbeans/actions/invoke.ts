import { err, ok, okAsync, Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import { call } from "@/lib/base/jolokia/jvm";
import { isSecretName } from "@/lib/base/values/secrets";
import { text } from "@/lib/base/values/text";
import { counted } from "@/lib/base/values/words";
import { defineAction, NO_RECORD, type Values } from "@/lib/engine/contracts/action";
import { isNameless, isNumeric, type JavaValue, parseValue } from "../java-type";
import { type Inspected, inspect, type Operation, operationOf } from "../members";
import { MBeanName } from "../name";
import { describeOff } from "../off";
import { configuredPolicy, isHarmless } from "../policy";
import { Json, SERIALISATION, shown } from "../shown-value";
import { isMasked, recorded, Unrecorded, ValueInput, without } from "./recording";

const Input = z.strictObject({
  mbean: MBeanName,
  operation: text(1000).describe("Its name, or where it is overloaded its signature: `describe(java.lang.String)`"),
  arguments: z.array(ValueInput).max(50).default([]),
});

interface Target {
  signature: string;
  returnsNothing: boolean;
  arguments: Values;
  /** Gone once the step has been stored. */
  request: Unrecorded<{ real: string; values: JavaValue[]; secrets: JavaValue[] }>;
}

export const invokeOperation = defineAction({
  kind: "mbean.invoke",
  summary: "Invoke an operation of any MBean. Each result has its value as `returned`, which the audit log does not",
  role: "admin",
  discloses: true,
  input: Input,
  title: ({ mbean, operation }) => `Invoke ${operation.replace(/\(.*/s, "")} on ${mbean}`,
  preview: (jvm, input) =>
    inspect(jvm, input.mbean)
      .andThen((bean) =>
        operationOf(bean, input.operation).andThen((operation) => plan(bean, operation, input.arguments)),
      )
      .map((target) => ({
        target,
        before: {},
        after: target.arguments,
        risks: ["An operation cannot be reverted, and the console cannot check what it did."],
        effects: Object.values(target.arguments).some(isMasked)
          ? ["An argument that could be a secret is sent as typed, and is masked here and in the audit log."]
          : [],
      })),
  apply: (
    jvm,
    {
      signature,
      returnsNothing,
      request: {
        value: { real, values, secrets },
      },
    },
  ) =>
    jvm
      .send({ ...call(real, signature, ...values), config: SERIALISATION }, Json)
      .map((value) => (returnsNothing ? {} : { disclosure: { returned: shown(value) } }))
      .mapErr((cause) => without(secrets, cause)),
  readBack: (_jvm, target) => okAsync({ values: target.arguments }),
  receipt: () => okAsync(NO_RECORD),
});

function plan(bean: Inspected, operation: Operation, given: Unrecorded<JavaValue>[]): Result<Target, Failure> {
  const { name, signature, parameters, returns } = operation;
  const off = configuredPolicy().onChanging(bean.name, name);
  if (off) return err(failure("unsupported", describeOff(`The operation ${name}`, off)));
  if (given.length !== parameters.length)
    return err(
      failure("invalid", `${signature} takes ${counted(parameters.length, "argument")}, not ${given.length}.`),
    );

  const parsed = parameters.map((parameter, index) =>
    parseValue(parameter.type, given[index]?.value)
      .mapErr((why) => failure("invalid", `The argument ${parameter.name || index + 1} ${why}.`))
      .map((value) => ({
        label: parameter.name || `p${index}`,
        value,
        kept: recorded(value, couldBeSecret(bean, operation, parameter)),
      })),
  );
  return Result.combine(parsed).andThen((args) =>
    ok({
      signature,
      returnsNothing: /^(void|java\.lang\.Void)$/.test(returns),
      arguments: Object.fromEntries(args.map(({ label, kept }) => [label, kept])),
      request: new Unrecorded({
        real: bean.real,
        values: args.map(({ value }) => value),
        secrets: args.filter(({ kept }) => isMasked(kept)).map(({ value }) => value),
      }),
    }),
  );
}

/** Text for a parameter without a name could be anything. */
function couldBeSecret(
  bean: Inspected,
  operation: Operation,
  { name, type }: Operation["parameters"][number],
): boolean {
  if (isHarmless(bean.name, operation.name)) return false;
  if (isSecretName(name) || isSecretName(operation.name)) return true;
  return isNameless(name) && !isNumeric(type) && type !== "boolean";
}
