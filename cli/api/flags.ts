import { InvalidArgumentError, Option } from "commander";
import { z } from "zod";
import { flag } from "../../lib/base/values/typed-input";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** A flag for each field of a request. The console validates, so a flag takes all that a form does. */
export function flagsFor(input: z.ZodObject): Option[] {
  const { properties = {}, required = [] } = z.toJSONSchema(input, { io: "input", unrepresentable: "any" });
  return Object.entries(properties).map(([field, given]) => {
    const schema = typeof given === "object" ? given : {};
    const name = `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const types = typesOf(schema);
    const help = [schema.description, schema.enum?.join(", "), required.includes(field) && "(required)"]
      .filter(Boolean)
      .join(" ");
    if (types.includes("boolean") && !types.includes("number"))
      return new Option(`${name} [true|false]`, help).argParser(toBoolean);
    if (types.includes("string") || types.length === 0) return new Option(`${name} <value>`, help);
    return new Option(
      `${name} <${types.includes("array") || types.includes("object") ? "json" : "number"}>`,
      help,
    ).argParser(toJson);
  });
}

function typesOf({ type, anyOf = [], oneOf = [] }: JsonSchema): string[] {
  return [...[type ?? []].flat(), ...[...anyOf, ...oneOf].flatMap(typesOf)];
}

function toBoolean(typed: string): boolean {
  const parsed = flag().safeParse(typed);
  if (!parsed.success) throw new InvalidArgumentError("It must be true or false.");
  return parsed.data;
}

function toJson(typed: string): unknown {
  try {
    return JSON.parse(typed);
  } catch {
    throw new InvalidArgumentError('It must be a number, or JSON such as ["1","2"].');
  }
}
