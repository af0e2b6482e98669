import { err, errAsync, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { defineAction, expectValues, NO_RECORD, type ReadBack } from "@/lib/engine/contracts/action";
import { type Located, locate } from "../directory";
import { type JavaValue, parseValue, type Scalar } from "../java-type";
import { attributeOf, inspect, readAttribute } from "../members";
import { MBeanName } from "../name";
import { describeOff } from "../off";
import { configuredPolicy, holdsSecret } from "../policy";
import { isMasked, recorded, Unrecorded, ValueInput, without } from "./recording";

const Input = z.strictObject({ mbean: MBeanName, attribute: text(200), value: ValueInput });

interface Target {
  mbean: string;
  attribute: string;
  type: string;
  secret: boolean;
  wanted: Scalar;
  /** Gone once the step has been stored. */
  request: Unrecorded<{ real: string; value: JavaValue }>;
}

export const writeAttribute = defineAction({
  kind: "mbean.write",
  summary: "Set an attribute of any MBean",
  role: "admin",
  input: Input,
  title: ({ mbean, attribute }) => `Set ${attribute} of ${mbean}`,
  preview: (jvm, input) =>
    plan(jvm, input).andThen(({ bean, target }) =>
      current(jvm, bean, target).map((value) => {
        const before = recorded(value, target.secret);
        const irreversible = "The current value cannot be kept in the audit log, so this cannot be reverted.";
        return {
          target,
          // Some servers store what is written to an MBean, so a restart may not end the change.
          subject: { names: { mbean: target.mbean }, fields: [target.attribute] },
          before: { [target.attribute]: before },
          after: { [target.attribute]: target.wanted },
          risks: ["The console cannot tell what else setting this does.", ...(isMasked(before) ? [irreversible] : [])],
        };
      }),
    ),
  apply: (
    jvm,
    {
      attribute,
      wanted,
      request: {
        value: { real, value },
      },
    },
  ) =>
    jvm
      .send({ type: "write", mbean: real, attribute, value }, z.unknown())
      .map(() => ({}))
      .mapErr((cause) => without(isMasked(wanted) ? [value] : [], cause)),
  readBack: (jvm, target) =>
    locate(jvm, target.mbean)
      .andThen((bean) => current(jvm, bean, target))
      .map((value) => compare(target, value)),
  // Two masks look alike, whatever is behind them.
  receipt: (_jvm, { wanted }) => (isMasked(wanted) ? okAsync(NO_RECORD) : undefined),
  inverse: ({ mbean, attribute }, before) => ({ mbean, attribute, value: before[attribute] }),
});

function plan(jvm: Jvm, { mbean, attribute, value }: z.output<typeof Input>): Reply<{ bean: Located; target: Target }> {
  return inspect(jvm, mbean).andThen((bean) =>
    attributeOf(bean, attribute).andThen(({ type, writable }) => {
      if (!writable) return err(failure("invalid", `${attribute} of ${mbean} is read-only.`));
      const off = configuredPolicy().onChanging(bean.name, attribute, type);
      if (off) return err(failure("unsupported", describeOff(`Setting ${attribute}`, off)));
      const parsed = parseValue(type, value.value);
      if (parsed.isErr()) return err(failure("invalid", `${attribute} ${parsed.error}.`));

      const secret = holdsSecret(bean.name, attribute, type);
      const request = new Unrecorded({ real: bean.real, value: parsed.value });
      return ok({ bean, target: { mbean, attribute, type, secret, wanted: recorded(parsed.value, secret), request } });
    }),
  );
}

function current(jvm: Jvm, bean: Located, { attribute, type }: Target): Reply<JavaValue> {
  return (
    readAttribute(jvm, bean, attribute)
      .orElse(({ kind, reason }) => errAsync(failure(kind, `${attribute} cannot be read. ${reason}`)))
      // What the console would not send, such as NaN, is still a value to show.
      .map((value) =>
        parseValue(type, value).unwrapOr(typeof value === "object" && value ? JSON.stringify(value) : value),
      )
  );
}

function compare({ attribute, wanted, secret, request }: Target, value: JavaValue): ReadBack {
  const readBack = expectValues({ [attribute]: wanted }, { [attribute]: recorded(value, secret) });
  const differs = isMasked(wanted) && JSON.stringify(value) !== JSON.stringify(request.value.value);
  return differs ? { ...readBack, mismatch: "The node reports another value." } : readBack;
}
