import { formatCount, listed } from "@/lib/base/values/words";
import type { Values } from "./action";

export function pick(values: Values, names: readonly string[]): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
}

export function omit(values: Values, names: readonly string[]): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));
}

/** The names in `wanted` for which `actual` has another value, or none. */
export function differingFields(wanted: Values, actual: Values): string[] {
  return Object.keys(wanted).filter((name) => actual[name] !== wanted[name]);
}

export function formatValue(value: Values[string] | undefined): string {
  return typeof value === "number" && Number.isInteger(value) ? formatCount(value) : String(value ?? "") || "none";
}

/** "type SOFT and size 5,000" */
export function formatValues(values: Values): string {
  return listed(Object.entries(values).map(([name, value]) => `${name} ${formatValue(value)}`));
}
