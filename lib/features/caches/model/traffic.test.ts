import { expect, test } from "vitest";
import { ratesOf, withRecentTraffic } from "./traffic";

/** Polls one cache every five seconds, and gives its rates after the last poll. */
function ratesAfter(polls) {
  let previous;
  for (const [hits, misses, epoch = "first"] of polls) {
    previous = { value: withRecentTraffic([{ epoch, hits, misses }], [], previous), ageMs: 5_000 };
  }
  return ratesOf(previous.value.map(({ recent }) => recent));
}

test("steady traffic gives its true rates, whatever was counted before the first poll", () => {
  const { hitRate, lookupsPerSecond } = ratesAfter([0, 1, 2].map((poll) => [9_000 + 75 * poll, 25 * poll]));
  expect(hitRate).toBeCloseTo(0.75);
  expect(lookupsPerSecond).toBeCloseTo(20);
});

test("after a restart there is no rate, even when the new counters are already higher", () => {
  const none = { hitRate: null, lookupsPerSecond: null };
  expect(
    ratesAfter([
      [100, 100],
      [200, 200],
      [5, 5],
    ]),
  ).toEqual(none);
  expect(
    ratesAfter([
      [1, 1],
      [2, 2],
      [500, 500, "second"],
    ]),
  ).toEqual(none);
});

test("a cache that has gone idle has no hit rate, rather than its last one", () => {
  expect(ratesAfter([[0, 0], ...Array(40).fill([50, 50])])).toEqual({ hitRate: null, lookupsPerSecond: 0 });
});

test("an app's hit rate weighs each node by its traffic", () => {
  const nodes = [
    { hits: 90, misses: 0, seconds: 10 },
    { hits: 0, misses: 5, seconds: 5 },
  ];
  expect(ratesOf(nodes)).toEqual({ hitRate: 0.9, lookupsPerSecond: 10 });
});
