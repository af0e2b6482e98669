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

test("nodes share one copy of an occasional value that they agree on", () => {
  const [one, other] = [1, 2].map((at) => pack({ setup: { resting: 1, last: { at, value: { weaving: "on" } } } }));
  expect(one.readings.setup.last.value).toBe(other.readings.setup.last.value);
});
