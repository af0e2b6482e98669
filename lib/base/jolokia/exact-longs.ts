import { parseBoundedJson, replaceOutsideStrings } from "@/lib/base/values/bounded-json";

const NUMBER = /-?\d[\d.eE+-]*/;

/**
 * Jolokia 1.7 ignores `serializeLong`, and `JSON.parse` rounds past 2^53. This gives the items that asked for exact
 * longs those numbers as text. `items` is what `body` was parsed into.
 */
export function withExactLongs<Item>(items: Item[], body: string, wanted: (index: number) => boolean): Item[] {
  if (!items.some((_, index) => wanted(index)) || !/[:,[]\s*-?\d{16}/.test(body)) return items;
  const exact = parseBoundedJson(
    replaceOutsideStrings(body, NUMBER, (token) =>
      /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
    ),
  ).unwrapOr([]) as Item[];
  return items.map((item, index) => (wanted(index) ? (exact[index] ?? item) : item));
}
