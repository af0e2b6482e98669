import { expect, test } from "vitest";
import { gathered } from "@/lib/engine/readings/metric";
import { emitHitRates } from "./metrics";

const values = (hits, misses, recent) =>
  gathered((sink) => emitHitRates(sink, { hits, misses, recent }, {})).map(({ value }) => value);

test("a fall is measured from the cache's own record, so one that was always poor has not fallen", () => {
  expect(values(7_500, 2_500, { hits: 25, misses: 75, seconds: 10 })).toEqual([0.25, 0.5]);
  expect(values(2_500, 7_500, { hits: 25, misses: 75, seconds: 10 })).toEqual([0.25, 0]);
});

test("a cache that is all but idle has no hit rate to alert on", () => {
  expect(values(7_500, 2_500, { hits: 0, misses: 3, seconds: 10 })).toEqual([]);
});
