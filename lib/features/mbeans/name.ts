import { z } from "zod";
import { type ObjectName, parseObjectName, quote } from "@/lib/base/jolokia/object-name";
import { isSecretName, MASK, maskSecrets } from "@/lib/base/values/secrets";
import { text } from "@/lib/base/values/text";

/** From the general to the particular, which is also the order of the tree's levels. */
export function orderedKeys({ keys }: ObjectName): [key: string, value: string][] {
  const rank = (key: string): number => (/^(j2ee)?type$/i.test(key) ? 0 : /^name$/i.test(key) ? 2 : 1);
  return Object.entries(keys).sort(([one], [other]) => rank(one) - rank(other) || (one < other ? -1 : 1));
}

/** One spelling for a name, whatever order its keys came in. */
export function formatName(name: ObjectName): string {
  const properties = orderedKeys(name).map(
    ([key, value]) => `${key}=${/[,=:"*?\n]/.test(value) ? quote(value) : value}`,
  );
  return `${name.domain}:${properties.join(",")}`;
}

export function maskName({ domain, keys }: ObjectName): ObjectName {
  const masked = Object.entries(keys).map(([key, value]) => [key, isSecretName(key) ? MASK : maskSecrets(value)]);
  return { domain, keys: Object.fromEntries(masked) };
}

/** A name from a caller, as the console spells it. It is masked at once, because it goes on to the audit log. */
export const MBeanName = text(1000)
  .transform((input, context) => {
    const name = parseObjectName(input);
    if (name) return formatName(maskName(name));
    context.addIssue({ code: "custom", message: "must be the name of one MBean, such as java.lang:type=Memory" });
    return z.NEVER;
  })
  .describe("As `GET /apps/{app}/mbeans` lists it, with the keys in any order");
