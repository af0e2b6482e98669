import type { Result } from "neverthrow";
import { z } from "zod";
import { parseCount } from "./count";
import { formatDuration, parseDuration } from "./duration";
import { constantName } from "./java-literal";
import { formatCount } from "./words";

/** Turns a parser into a schema step, so that its message reaches the caller under the field's name. */
export function parsedBy<In, Out>(
  parse: (input: In) => Result<Out, string>,
): (input: In, context: z.RefinementCtx) => Out {
  return (input, context) =>
    parse(input).match(
      (value) => value,
      (message) => {
        context.addIssue({ code: "custom", message });
        return z.NEVER;
      },
    );
}

/** A whole number within bounds, given as a number or as people type one. */
export function count(min: number, max: number): z.ZodType<number, number | string> {
  const bounds = `must be a whole number from ${formatCount(min)} to ${formatCount(max)}`;
  return z
    .union([z.number(), z.string()], bounds)
    .transform((input, context) => (typeof input === "number" ? input : parsedBy(parseCount)(input, context)))
    .pipe(z.number(bounds).refine((value) => Number.isInteger(value) && value >= min && value <= max, bounds));
}

/** Milliseconds within bounds, given as a number or as a duration such as "10m". */
export function duration(minMs: number, maxMs: number): z.ZodType<number, number | string> {
  const bounds = `must be a duration from ${formatDuration(minMs)} to ${formatDuration(maxMs)}`;
  return z
    .union([z.number(), z.string()], bounds)
    .transform((input, context) => (typeof input === "number" ? input : parsedBy(parseDuration)(input, context)))
    .pipe(z.number(bounds).refine((ms) => Number.isInteger(ms) && ms >= minMs && ms <= maxMs, bounds));
}

/** One of a few words, in any letter case, with spaces around it or as a Java constant. */
export function oneOf<const Word extends string>(words: readonly [Word, ...Word[]]): z.ZodType<Word, string> {
  const choices = `must be one of ${words.join(", ")}`;
  return z
    .string(choices)
    .overwrite((typed) => words.find((word) => word.toLowerCase() === constantName(typed).toLowerCase()) ?? typed)
    .meta({ enum: [...words] })
    .pipe(z.enum(words, choices));
}

/** True or false, also as text: yes and no, on and off, in any letter case. */
export function flag(): z.ZodType<boolean, boolean | string> {
  const words = z.stringbool({ truthy: ["true", "yes", "on"], falsy: ["false", "no", "off"] });
  return z.union([z.boolean(), z.string().overwrite(constantName).pipe(words)], "must be true or false");
}

/** A point in time, as UTC text. One without a zone could be any of two dozen, so it is refused. */
export const Moment = z.iso
  .datetime({ offset: true, error: 'must be a time with its zone, such as "2026-01-31T12:00:00Z"' })
  .refine((time) => !(Date.parse(time) < 0), "must not be before 1970")
  .transform((time) => new Date(time).toISOString());
