import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "./packing";

const whole = ({ bytes, sharedFrames }) => Buffer.concat([bytes, ...sharedFrames]);

const reading = fc.record(
  {
    last: fc.record({
      at: fc.nat(),
      value: fc.oneof(fc.jsonValue(), fc.record({ constant: fc.jsonValue(), other: fc.jsonValue() })),
    }),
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
    expect(unpack(whole(pack(unpack(whole(packed)).readings))).readings).toEqual(readings);
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

test("nodes share one copy of an occasional value that they agree on", () => {
  const [one, other] = [1, 2].map((at) => pack({ setup: { resting: 1, last: { at, value: { weaving: "on" } } } }));
  expect(one.readings.setup.last.value).toBe(other.readings.setup.last.value);
});

test("nodes share one copy of the constant part of a value", () => {
  const [one, other] = [1, 2].map((hits) => pack({ caches: { last: { at: 1, value: { constant: ["Book"], hits } } } }));
  expect(other.readings.caches.last.value).toEqual({ constant: ["Book"], hits: 2 });
  expect(other.readings.caches.last.value.constant).toBe(one.readings.caches.last.value.constant);
  expect(unpack(whole(other)).readings.caches.last.value.constant).toBe(one.readings.caches.last.value.constant);
});

test("a list that the first release stored by column is read", () => {
  const column = {
    fields: [
      ["type", { same: "FULL" }],
      ["hits", { each: [1, 2] }],
    ],
  };
  const { bytes } = pack({ list: { last: { at: 1, rows: 2, column } } });
  expect(unpack(bytes.subarray(1)).readings.list.last).toEqual({
    at: 1,
    value: [
      { type: "FULL", hits: 1 },
      { type: "FULL", hits: 2 },
    ],
  });
});

test("a row without a version is read, a newer format is refused, and an empty row has no readings", () => {
  const readings = { caches: { last: { at: 1, value: [{ entity: "Book" }] } } };
  expect(unpack(pack(readings).bytes.subarray(1)).readings).toEqual(readings);
  expect(() => unpack(Uint8Array.of(3, 0))).toThrow("format 3");
  expect(unpack(new Uint8Array()).readings).toEqual({});
});

test("a shared value stays in memory only while a reading has it", async () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const packed = (runs) =>
    pack({ queries: { resting: 3, last: { at: 1, value: { runs } } } }).readings.queries.last.value;
  const [kept, dropped] = [packed(1), new WeakRef(packed(2))];
  // A weak reference holds its target until the task that made it ends.
  await setImmediate();
  collectGarbage();
  expect(dropped.deref()).toBeUndefined();
  expect(packed(1)).toBe(kept);
});
