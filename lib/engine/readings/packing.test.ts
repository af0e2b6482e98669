import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "./packing";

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

test("a format of a later console is refused, and an empty row has no readings", () => {
  expect(() => unpack(gzipSync('{"version":3}'))).toThrow("format 3");
  expect(unpack(new Uint8Array()).readings).toEqual({});
});
