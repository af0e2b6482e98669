import { expect, test } from "vitest";
import { parseAmount, parseCount } from "./count";
import { parseDuration } from "./duration";
import { flag, oneOf } from "./typed-input";

test.each(["5_000", "5000L", "50_00l", '"5000"', " 5_000L; "])("the count %j is 5000", (typed) => {
  expect(parseCount(typed)._unsafeUnwrap()).toBe(5000);
});

test.each([
  '"10m"',
  "Duration.ofMinutes(10)",
  "java.time.Duration.ofSeconds( 600L );",
  "Duration.ofMillis(600_000).toMillis()",
  "Duration.of(10, ChronoUnit.MINUTES)",
  'Duration.parse("PT10M")',
  "TimeUnit.MINUTES.toMillis(10)",
  "10, TimeUnit.MINUTES",
  "600_000 ms",
])("the duration %j is ten minutes", (typed) => {
  expect(parseDuration(typed)._unsafeUnwrap()).toBe(600_000);
});

test("a literal that does not say its unit, or has one that is unknown, is still refused", () => {
  expect(parseDuration("600_000L")._unsafeUnwrapErr()).toContain('"600000" needs a unit');
  for (const typed of ["Duration.ofNanos(10)", "TimeUnit.MINUTES.toSeconds(10)", "Duration.ofMinutes(-1)"])
    expect(parseDuration(typed).isErr(), typed).toBe(true);
});

test("a constant may have its class before it, and a number its type after it", () => {
  const level = oneOf(["FINE", "INFO"]);
  for (const typed of ["Level.FINE", "java.util.logging.Level.FINE", '"fine"']) expect(level.parse(typed)).toBe("FINE");
  expect(level.safeParse("not.fine").success).toBe(false);
  expect([flag().parse("Boolean.TRUE"), flag().parse('"false"')]).toEqual([true, false]);
  expect(parseAmount("0.5f")._unsafeUnwrap()).toBe(0.5);
});
