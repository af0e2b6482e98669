import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCount } from "./count";
import { formatDuration, parseDuration } from "./duration";
import { Name } from "./text";
import { formatCount } from "./words";

const seeded = { seed: 1, numRuns: 300 };

test.each([
  ["10m", 600_000],
  [" 10 Min ", 600_000],
  ["PT10M", 600_000],
  ["P1DT1H", 90_000_000],
  ["1h 30m", 5_400_000],
  ["1.5s", 1_500],
  ["250ms", 250],
])("the duration %j is %i ms", (typed, ms) => {
  expect(parseDuration(typed)._unsafeUnwrap()).toBe(ms);
});

test.each(["", "10", "-5m", "P1M", "PT", "10 moons", "m", "1,5s", "5m!"])("the duration %j is refused", (typed) => {
  expect(parseDuration(typed).isErr()).toBe(true);
});

test("a duration reads back as it was written", () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 42 }), (ms) => parseDuration(formatDuration(ms))._unsafeUnwrap() === ms),
    seeded,
  );
});

test.each(["5000", "5,000", "5 000", "5_000", "5k", " 5 K "])("the count %j is 5000", (typed) => {
  expect(parseCount(typed)._unsafeUnwrap()).toBe(5000);
});

test.each(["", "5.000", "5,00", "0,500", "-5", "5e3", "0x10", "5.000k"])("the count %j is refused", (typed) => {
  expect(parseCount(typed).isErr()).toBe(true);
});

test("a count reads back as it is shown", () => {
  fc.assert(
    fc.property(fc.nat(), (count) => parseCount(formatCount(count))._unsafeUnwrap() === count),
    seeded,
  );
});

test("whatever is typed is refused with a cause, or is a whole number that reads back", () => {
  const pieces = [
    "0",
    "1",
    "999999999999",
    ",",
    ".",
    " ",
    "_",
    "-",
    "e",
    "k",
    "m",
    "h",
    "ms",
    "P",
    "T",
    "D",
    "٣",
    "\n",
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 }), (typed) => {
      for (const [parse, format] of [
        [parseCount, formatCount],
        [parseDuration, formatDuration],
      ]) {
        parse(typed).match(
          (value) => {
            expect(Number.isSafeInteger(value) && value >= 0).toBe(true);
            expect(parse(format(value))._unsafeUnwrap()).toBe(value);
          },
          (cause) => expect(cause).toMatch(/\w \w/),
        );
      }
    }),
    { seed: 1, numRuns: 5_000 },
  );
});

test.each(["", " ", "..", "a/b", "a\nb", "a\ud800"])("the name %j is refused", (name) => {
  expect(Name.safeParse(name).success).toBe(false);
});
