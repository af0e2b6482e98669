import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { listed } from "@/lib/base/values/words";
import { type Located, locate } from "./directory";
import { Json, SERIALISATION } from "./shown-value";

const Text = z
  .string()
  .nullish()
  .transform((text) => text ?? "");
const Overload = z.object({ args: z.array(z.object({ name: Text, type: Text })), ret: Text, desc: Text });
const Listing = z.object({
  class: Text,
  desc: Text,
  attr: z
    .record(z.string(), z.object({ type: Text, desc: Text, rw: z.boolean(), r: z.boolean().default(true) }))
    .default({}),
  op: z.record(z.string(), z.union([z.array(Overload), Overload.transform((only) => [only])])).default({}),
});

export interface Attribute {
  name: string;
  type: string;
  description: string;
  writable: boolean;
}

export interface Operation {
  name: string;
  /** As JMX tells overloads apart: `describe(java.lang.String)`. */
  signature: string;
  parameters: { name: string; type: string }[];
  returns: string;
  description: string;
}

export interface Inspected extends Located {
  className: string;
  description: string;
  attributes: Attribute[];
  operations: Operation[];
}

export function inspect(jvm: Jvm, mbean: string): Reply<Inspected> {
  return locate(jvm, mbean).andThen((bean) =>
    jvm.ask({ type: "list", path: bean.real.replace(/[!/]/g, "!$&").replace(":", "/") }, Listing).map((listing) => ({
      ...bean,
      className: listing.class,
      description: listing.desc,
      // One that can only be written could not be read back.
      attributes: Object.entries(listing.attr)
        .filter(([, { r: readable }]) => readable)
        .map(([name, { type, desc, rw }]) => ({ name, type, description: desc, writable: rw }))
        .sort((one, other) => one.name.localeCompare(other.name)),
      operations: Object.entries(listing.op)
        .flatMap(([name, overloads]) =>
          overloads.map(({ args, ret, desc }) => ({
            name,
            signature: `${name}(${args.map(({ type }) => type).join(",")})`,
            parameters: args,
            returns: ret,
            description: desc,
          })),
        )
        .sort((one, other) => one.name.localeCompare(other.name) || one.signature.localeCompare(other.signature)),
    })),
  );
}

/** The value as the JVM has it, secrets and all. */
export function readAttribute(jvm: Jvm, { real }: Located, attribute: string): Reply<Json> {
  return jvm.ask({ type: "read", mbean: real, attribute, config: SERIALISATION }, Json);
}

export function attributeOf({ mbean, attributes }: Inspected, name: string): Result<Attribute, Failure> {
  const attribute = attributes.find((candidate) => candidate.name === name);
  return attribute ? ok(attribute) : err(failure("missing", `${mbean} has no readable attribute "${name}".`));
}

/** By its signature, or by its name alone if it has no overloads. */
export function operationOf({ mbean, operations }: Inspected, wanted: string): Result<Operation, Failure> {
  const spelt = wanted.replaceAll(" ", "");
  const matches = operations.filter(({ name, signature }) => name === spelt || signature === spelt);
  const [match] = matches;
  if (match && matches.length === 1) return ok(match);
  const namesakes = operations.filter(({ name }) => name === spelt.replace(/\(.*/s, ""));
  return namesakes.length > 0
    ? err(failure("invalid", `Choose by signature among ${listed(namesakes.map(({ signature }) => signature))}.`))
    : err(failure("missing", `${mbean} has no operation "${wanted}".`));
}
