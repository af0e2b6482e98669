import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { text } from "@/lib/base/values/text";
import { parsedBy } from "@/lib/base/values/typed-input";
import type { Labels } from "@/lib/engine/readings/metric";

export const LabelsView = z.record(z.string(), z.string());

const LabelRecord = z
  .record(z.string().regex(/^[a-zA-Z]\w{0,49}$/), z.union([z.literal(""), text(500)]), {
    error: ({ code }) => (code === "invalid_key" ? "is not the name of a label" : undefined),
  })
  .refine((labels) => Object.keys(labels).length <= 10, "must have at most 10 labels");

/** The labels that something must have: as an object, or as people type them. */
export const LabelsInput = z
  .union([z.string(), LabelsView], 'must be an object of texts, or a text such as "entity=Review, node=shop-1"')
  .transform((input, context) => (typeof input === "string" ? parsedBy(parseLabels)(input, context) : input))
  .pipe(LabelRecord)
  .default({});

const PAIR =
  /\s*([^\s=,]+)\s*=\s*("(?:[ !#-[\]-\u{10ffff}]|\\["\\bfnrt]|\\u[\da-f]{4})*"|[^,"\s](?:[^,"]*[^,"\s])?)\s*(?:,|$)/guy;

/** Reads `entity=Review, mbean="a:b=c,d=e"`. A value with a comma is written in double quotes, as in JSON. */
export function parseLabels(typed: string): Result<Labels, string> {
  if (typed.length > 2000) return err("must have at most 2000 characters");
  const input = typed.trim();
  const pairs = [...input.matchAll(PAIR)];
  const rest = input.slice(pairs.map(([whole]) => whole).join("").length).trim();
  if (rest !== "") return err(`"${rest}" is not a label with its value, such as entity=Review`);
  return ok(
    Object.fromEntries(pairs.map(([, name, value = ""]) => [name, value.startsWith('"') ? JSON.parse(value) : value])),
  );
}

/** In a form that `parseLabels` reads back. */
export function formatLabels(labels: Labels): string {
  return Object.entries(labels)
    .map(([name, value]) => `${name}=${/^[\w.:/@$-]+$/.test(value) ? value : JSON.stringify(value)}`)
    .join(", ");
}

export function hasLabels(labels: Labels, wanted: Labels): boolean {
  return Object.entries(wanted).every(([name, value]) => labels[name] === value);
}

/** A JSON column that only this folder writes, and only with labels. */
export function labelsOf(row: { labels: unknown }): Labels {
  return row.labels as Labels;
}
