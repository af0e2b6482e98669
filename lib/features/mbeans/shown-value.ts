import { z } from "zod";
import { isSecretName, MASK, maskSecrets } from "@/lib/base/values/secrets";
import { formatCount } from "@/lib/base/values/words";

export const Json = z.json().describe("A long is a string of digits, so that JSON does not round it");
export type Json = z.infer<typeof Json>;

/** For every value that is fetched to be shown. The limits stop an object graph that has no end. */
export const SERIALISATION = { serializeLong: "string", maxDepth: 10, maxObjects: 20_000 };

const MAX_ITEMS = 500;
const MAX_CHARACTERS = 20_000;

/** A JVM's value as it may reach a browser: with its secrets masked, and with a note where it is cut short. */
export function shown(value: Json): Json {
  if (typeof value === "string") return shownText(value);
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) {
    const rest = value.length - MAX_ITEMS;
    return [...value.slice(0, MAX_ITEMS).map(shown), ...(rest > 0 ? [`… and ${formatCount(rest)} more`] : [])];
  }
  const entries = Object.entries(value);
  // Jolokia's wrapping of an ObjectName.
  if (entries.length === 1 && typeof value.objectName === "string") return shownText(value.objectName);

  const namesSecret = entries.some(([key, item]) => /^(key|name)$/i.test(key) && isSecretName(String(item)));
  const hidden = (key: string): boolean => isSecretName(key) || (namesSecret && /value/i.test(key));
  const kept = entries.slice(0, MAX_ITEMS).map(([key, item]) => [shownText(key), hidden(key) ? MASK : shown(item)]);
  const rest = entries.length - MAX_ITEMS;
  return Object.fromEntries(rest > 0 ? [...kept, ["…", `and ${formatCount(rest)} more`]] : kept);
}

function shownText(text: string): string {
  const masked = maskSecrets(text);
  const rest = masked.length - MAX_CHARACTERS;
  return rest > 0 ? `${masked.slice(0, MAX_CHARACTERS)}… and ${formatCount(rest)} more characters` : masked;
}

/** The number that the keys lead to, if they do. */
export function numberAt(value: Json | undefined, [key, ...rest]: readonly string[]): number | undefined {
  if (key !== undefined) {
    const child = value && typeof value === "object" ? Object.entries(value).find(([name]) => name === key) : undefined;
    return numberAt(child?.[1], rest);
  }
  if (typeof value === "string") return /^-?\d{1,19}$/.test(value) ? Number(value) : undefined;
  return typeof value === "number" ? value : undefined;
}
