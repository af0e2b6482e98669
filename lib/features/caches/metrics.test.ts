import { expect, test } from "vitest";
import { hitRateSamples } from "./metrics";

const values = (hits, misses, recent) =>
  hitRateSamples({ unit: "shop", entity: "Review", hits, misses, recent }).map(({ value }) => value);

test("a fall is measured from the cache's own record, so one that was always poor has not fallen", () => {
  expect(values(7_500, 2_500, { hits: 25, misses: 75, seconds: 10 })).toEqual([0.25, 0.5]);
  expect(values(2_500, 7_500, { hits: 25, misses: 75, seconds: 10 })).toEqual([0.25, 0]);
});

test("a cache that is all but idle has no hit rate to alert on", () => {
  expect(values(7_500, 2_500, { hits: 0, misses: 3, seconds: 10 })).toEqual([]);
});
