import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "./packing";

const cell = fc.oneof(fc.constantFrom(0, null, undefined, []), fc.jsonValue({ maxDepth: 1 }));
const row = fc.record(
  { ["__proto__"]: cell, same: fc.constant(1), name: fc.constantFrom("a", "b", "\ud800"), inner: fc.record({ cell }) },
  { noNullPrototype: true },
);
const rows = fc.array(fc.oneof({ weight: 30, arbitrary: row }, { weight: 1, arbitrary: cell }), { minLength: 8 });

const reading = fc.record(
  {
    last: fc.record({ at: fc.nat(), value: fc.jsonValue() }),
    resting: fc.nat(3),
    problem: fc.record({ reason: fc.string() }),
  },
  { requiredKeys: [] },
);

test("readings come back as they were packed, also when packed again", () => {
  const property = fc.property(fc.dictionary(fc.constantFrom("a", "b", "c"), reading), (generated) => {
    const readings = JSON.parse(JSON.stringify(generated));
    const packed = pack(readings);
    expect(packed.readings).toEqual(readings);
    expect(unpack(pack(unpack(packed.bytes).readings).bytes).readings).toEqual(readings);
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

test("nodes share one copy of an occasional value that they agree on", () => {
  const [one, other] = [1, 2].map((at) => pack({ setup: { resting: 1, last: { at, value: { weaving: "on" } } } }));
  expect(one.readings.setup.last.value).toBe(other.readings.setup.last.value);
});

test("a long list, which is stored by column, comes back as it would from JSON", () => {
  const property = fc.property(rows, (value) => {
    const readings = { list: { last: { at: 1, value } } };
    expect(JSON.stringify(unpack(pack(readings).bytes).readings.list.last.value)).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});

test("what all rows share is stored once", () => {
  const sizeOf = (length) => {
    const value = Array.from({ length }, () => ({ type: "FULL", flags: [], recent: { hits: 0 }, store: undefined }));
    return pack({ list: { last: { at: 1, value } } }).bytes.length;
  };
  expect(sizeOf(9_000)).toBeLessThan(sizeOf(9) + 10);
});

test("a row without a version is read, a newer format is refused, and an empty row has no readings", () => {
  const readings = { caches: { last: { at: 1, value: [{ entity: "Book" }] } } };
  expect(unpack(pack(readings).bytes.subarray(1)).readings).toEqual(readings);
  expect(() => unpack(Uint8Array.of(2, 0))).toThrow("format 2");
  expect(unpack(new Uint8Array()).readings).toEqual({});
});
