import fc from "fast-check";
import { expect, test } from "vitest";
import { parseBoundedJson } from "./bounded-json";

const SEEDED = { seed: 10, numRuns: 500 };
const texts = fc.string({ unit: fc.constantFrom(...'"\\[]{},aN') });
const documents = fc.array(fc.oneof(texts, fc.jsonValue({ maxDepth: 5 }))).map((value) => JSON.stringify(value));

test("JSON within the limits reads as it always does", () => {
  fc.assert(
    fc.property(documents, (text) => void expect(parseBoundedJson(text)._unsafeUnwrap()).toEqual(JSON.parse(text))),
    SEEDED,
  );
});

test("wherever JSON is cut, that is named", () => {
  fc.assert(
    fc.property(documents, fc.nat(), (text, at) => {
      const cut = text.slice(0, 1 + (at % (text.length - 1)));
      expect(parseBoundedJson(cut)._unsafeUnwrapErr()).toBe("JSON that is cut off");
    }),
    SEEDED,
  );
});

test("what is no number costs one field, and stays itself inside a text", () => {
  expect(parseBoundedJson('[NaN, -Infinity, "NaN \\" NaN", 1]')._unsafeUnwrap()).toEqual([null, null, 'NaN " NaN', 1]);
});

test("the limits count structure, and not what texts hold", () => {
  const nested = (levels) => "[".repeat(levels) + "]".repeat(levels);
  expect(parseBoundedJson(nested(64)).isOk()).toBe(true);
  expect(parseBoundedJson(nested(65))._unsafeUnwrapErr()).toContain("more than 64 deep");
  expect(parseBoundedJson(`[${"0,".repeat(1_000_000)}0]`)._unsafeUnwrapErr()).toContain("more than 1,000,000 values");
  expect(parseBoundedJson(JSON.stringify("[,".repeat(1_000_000))).isOk()).toBe(true);
});
