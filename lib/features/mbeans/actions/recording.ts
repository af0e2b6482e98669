import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import { MASK, maskSecrets } from "@/lib/base/values/secrets";
import type { JavaValue, Scalar } from "../java-type";

/** A value that may be a secret. An action's input and target are stored as JSON, and this stays out of both. */
export class Unrecorded<T> {
  readonly #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  toJSON(): string {
    return "(not recorded)";
  }
}

const MAX_CHARACTERS = 10_000;
const Item = z.union([z.string().max(MAX_CHARACTERS), z.number(), z.boolean(), z.null()]);

/** What is typed for an attribute or a parameter. Only the node can say which type it has to be. */
export const ValueInput = z
  .union([Item, z.array(Item).max(1000)], "must be text, a number, true, false, null or a list of those")
  .refine((value) => !JSON.stringify(value).includes(MASK), `holds ${MASK} in place of a secret`)
  .transform((value) => new Unrecorded<JavaValue>(value));

/** A value for the audit log, in a form that sets it again, unless it has a mask in it. */
export function recorded(value: JavaValue, secret: boolean): Scalar {
  if (secret) return MASK;
  if (Array.isArray(value)) return recorded(JSON.stringify(value), false);
  // As text, a number is shown with all its digits.
  if (typeof value !== "string") return typeof value === "number" ? String(value) : value;
  return value.length > MAX_CHARACTERS || /[\0\p{Surrogate}]/u.test(value) ? MASK : maskSecrets(value);
}

export function isMasked(value: Scalar): boolean {
  return String(value).includes(MASK);
}

/** A JVM's complaint may quote what it was given, and goes to the audit log. */
export function without(secrets: JavaValue[], { kind, reason }: Failure): Failure {
  const texts = secrets.flat().flatMap((secret) => (secret === null || secret === "" ? [] : [String(secret)]));
  return failure(
    kind,
    texts.reduce((rest, secret) => rest.replaceAll(secret, MASK), reason),
  );
}
