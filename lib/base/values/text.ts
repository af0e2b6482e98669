import { z } from "zod";

/** Text from a caller. PostgreSQL can store neither NUL nor half a surrogate pair, so both are refused on input. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .min(1, "must not be empty")
    .max(maxLength, `must have at most ${maxLength} characters`)
    .refine((value) => !/[\0\p{Surrogate}]/u.test(value), "must not hold a NUL or a broken character");
}

/** The name of an app or a node. It is used in URLs, where "." and ".." would mean something else. */
export const Name = z
  .string()
  .trim()
  .pipe(text(100))
  .refine(
    (value) => !/^\.+$|[/\\\p{Cc}]/u.test(value),
    "must not hold a slash or a control character, or be dots alone",
  );

/** Text from a JVM, which cannot be refused, in a form that PostgreSQL can store. */
export function storable(value: string): string {
  return value.replace(/[\0\p{Surrogate}]/gu, "\uFFFD");
}
