import { err, ok, Result } from "neverthrow";
import { parseObjectName } from "@/lib/base/jolokia/object-name";
import { constantName, plainDecimal, plainInteger } from "@/lib/base/values/java-literal";

export type Scalar = string | number | boolean | null;
export type JavaValue = Scalar | Scalar[];

const ARRAY_CODES: Record<string, string> = {
  Z: "boolean",
  B: "byte",
  C: "char",
  S: "short",
  I: "int",
  J: "long",
  F: "float",
  D: "double",
};
const BOXES = /^java\.lang\.(Boolean|Byte|Char(?=acter$)|Short|Int(?=eger$)|Long|Float|Double)(?:acter|eger)?$/;
const INTEGER_BITS = new Map([
  ["byte", 8n],
  ["short", 16n],
  ["int", 32n],
  ["long", 64n],
]);
const TEXTUAL = ["boolean", "char", "java.lang.String", "javax.management.ObjectName"];

function elementOf(type: string): string | undefined {
  if (!type.startsWith("[")) return undefined;
  const code = type.slice(1);
  return ARRAY_CODES[code] ?? code.replace(/^L(.*);$/, "$1");
}

function unboxed(type: string): string {
  return BOXES.exec(type)?.[1]?.toLowerCase() ?? type;
}

/** As source code would have it: `String[]` for `[Ljava.lang.String;`. */
export function shortType(type: string): string {
  const element = elementOf(type);
  return element === undefined ? type.replace(/^.*[.$]/, "") : `${shortType(element)}[]`;
}

export function isNumeric(type: string): boolean {
  return INTEGER_BITS.has(unboxed(type)) || ["float", "double"].includes(unboxed(type));
}

/** Most MBeans have lost their parameters' names. */
export function isNameless(parameter: string): boolean {
  return /^(p|arg|param)?\d*$/.test(parameter);
}

/** Whether the console can make a value of this type from what is typed. */
export function canBuild(type: string): boolean {
  const scalar = elementOf(type) ?? type;
  return isNumeric(scalar) || TEXTUAL.includes(unboxed(scalar));
}

/** A value as Jolokia is sent it. Equal values of a type give equal results, whether typed or read from a JVM. */
export function parseValue(type: string, input: unknown): Result<JavaValue, string> {
  if (!canBuild(type)) return err(`is a ${shortType(type)}, a type that the console cannot build`);
  const element = elementOf(type);
  if (element === undefined || input === null) return parseScalar(type, input);
  const items = typeof input === "string" ? Result.fromThrowable(JSON.parse)(input).unwrapOr(undefined) : input;
  if (!Array.isArray(items)) return err('must be a JSON list, such as [1, 2] or ["a", "b"]');
  return Result.combine(items.map((item) => parseScalar(element, item))).mapErr((why) => `has an item that ${why}`);
}

function parseScalar(type: string, input: unknown): Result<Scalar, string> {
  if (input === null) return /[.[]/.test(type) ? ok(null) : err(`must not be null, being of the type ${type}`);
  const plain = unboxed(type);
  const value = typeof input === "object" && "objectName" in input ? input.objectName : input;
  if (typeof value === "object") return err(`must be one ${shortType(type)}, not a list`);
  if (typeof value === "number" && plain === "long" && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    return err("must be given in quotes, because JSON rounds a number this large");

  const text = String(value);
  const bits = INTEGER_BITS.get(plain);
  if (bits) return parseInteger(plainInteger(text), bits);
  if (plain === "float" || plain === "double") return parseDecimal(plainDecimal(text), plain);
  if (plain === "boolean") return parseBoolean(constantName(text).toLowerCase());
  if (plain === "char") return text.length === 1 ? ok(text) : err("must be one character");
  if (plain !== "java.lang.String") return parseObjectName(text) ? ok(text) : err("must be the name of an MBean");
  return text === "[null]" || text === '""'
    ? err(`cannot be ${text}, which Jolokia reads as an empty text or null`)
    : ok(text);
}

function parseBoolean(text: string): Result<Scalar, string> {
  return text === "true" || text === "false" ? ok(text === "true") : err("must be true or false");
}

function parseInteger(text: string, bits: bigint): Result<Scalar, string> {
  const limit = 2n ** (bits - 1n);
  const value = /^[+-]?\d{1,20}$/.test(text) ? BigInt(text) : undefined;
  if (value === undefined || value < -limit || value >= limit)
    return err(`must be a whole number from ${-limit} to ${limit - 1n}`);
  return ok(bits === 64n ? String(value) : Number(value));
}

function parseDecimal(text: string, type: "float" | "double"): Result<Scalar, string> {
  const exact = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  const value = type === "float" ? shortestFloat(exact) : exact;
  return Number.isFinite(value) ? ok(value) : err(`must be a number that fits a ${type}`);
}

/** The fewest digits that mean the same float: 0.1, and not 0.10000000149. */
function shortestFloat(exact: number): number {
  const float = Math.fround(exact);
  const candidates = Array.from({ length: 9 }, (_, index) => Number(float.toPrecision(index + 1)));
  return candidates.find((candidate) => Math.fround(candidate) === float) ?? float;
}
