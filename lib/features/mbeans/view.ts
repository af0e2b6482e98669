import { errAsync, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { maskSecrets } from "@/lib/base/values/secrets";
import { type Attribute, type Inspected, inspect, readAttribute } from "./members";
import { Off } from "./off";
import { configuredPolicy, holdsSecret } from "./policy";
import { Json, shown } from "./shown-value";

const Reading = z.discriminatedUnion("state", [
  z.object({ state: z.literal("read"), value: Json }),
  z.object({ state: z.literal("failed"), reason: z.string() }),
  Off.extend({ state: z.literal("off") }),
]);

const AttributeView = z.object({
  name: z.string(),
  type: z.string(),
  description: z.string(),
  reading: Reading,
  writable: z.boolean(),
  secret: z.boolean().describe("It cannot be pinned, and its value is kept out of the audit log"),
  writeOff: Off.optional(),
});
export type AttributeView = z.infer<typeof AttributeView>;

const OperationView = z.object({
  name: z.string(),
  signature: z.string(),
  parameters: z.array(z.object({ name: z.string(), type: z.string() })),
  returns: z.string(),
  description: z.string(),
  off: Off.optional(),
});
export type OperationView = z.infer<typeof OperationView>;

export const MBeanView = z.object({
  mbean: z.string(),
  className: z.string(),
  description: z.string(),
  attributes: z.array(AttributeView),
  operations: z.array(OperationView),
});
export type MBeanView = z.infer<typeof MBeanView>;

/** What the JVM says of members that nobody has described. */
const STOCK_DESCRIPTION = /^(Information on the management interface|(Attribute|Operation) exposed for management)/;

export function viewMBean(jvm: Jvm, mbean: string, reader: { admin: boolean }): Reply<MBeanView> {
  const policy = configuredPolicy();
  return inspect(jvm, mbean).andThen((bean) =>
    ResultAsync.combine(
      bean.attributes.map((attribute) =>
        read(jvm, bean, attribute, policy.onReading(bean.name, attribute.name, attribute.type, reader)).map(
          (reading) => ({
            ...attribute,
            description: informative(attribute),
            reading,
            secret: holdsSecret(bean.name, attribute.name, attribute.type),
            writeOff: attribute.writable ? policy.onChanging(bean.name, attribute.name, attribute.type) : undefined,
          }),
        ),
      ),
    ).map((attributes) => ({
      mbean,
      className: bean.className,
      description: informative({ name: bean.className, description: bean.description }),
      attributes,
      operations: bean.operations.map((operation) => ({
        ...operation,
        description: informative(operation),
        off: policy.onChanging(bean.name, operation.name),
      })),
    })),
  );
}

/** An attribute that is off is never asked for. The others travel in one bulk, each with an outcome of its own. */
function read(jvm: Jvm, bean: Inspected, { name }: Attribute, off: Off | undefined): Reply<z.infer<typeof Reading>> {
  if (off) return okAsync({ state: "off", ...off });
  return readAttribute(jvm, bean, name)
    .map((value) => ({ state: "read" as const, value: shown(value) }))
    .orElse((cause) =>
      isUnreachable(cause) ? errAsync(cause) : okAsync({ state: "failed" as const, reason: cause.reason }),
    );
}

function informative({ name, description }: { name: string; description: string }): string {
  return description === name || STOCK_DESCRIPTION.test(description) ? "" : maskSecrets(description);
}
