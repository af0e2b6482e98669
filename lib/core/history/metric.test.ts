import { expect, test } from "vitest";
import { counter, gauge, samplesOf, toSeries } from "./metric";
import { RANGES, windowOf } from "./ranges";

const metrics = { hits: counter("hits_total", ""), entries: gauge("entries", "") };
const at = (hits, entries) => samplesOf(metrics, { hits, entries });
const series = (...args) => Object.fromEntries(toSeries(...args));

test("a counter becomes a rate, and a gauge stays as it is", () => {
  expect(series(at(150, 7), { value: at(100, 3), ageMs: 5_000 })).toEqual({ hits_total: 10, entries: 7 });
});

test("a counter has no rate at the first poll or after a reset, and a missing value is not a zero", () => {
  expect(series(at(150, 7))).toEqual({ entries: 7 });
  expect(series(at(20, null), { value: at(100, 3), ageMs: 5_000 })).toEqual({});
});

test.each(Object.entries(RANGES))("a chart of %s has whole steps on the polls' grid, and reaches now", (_, span) => {
  const now = 1_800_000_001_234;
  const { from, to, stepMs } = windowOf(span, 5_000, now);
  expect([stepMs % 5_000, from % stepMs, to % stepMs]).toEqual([0, 0, 0]);
  expect((to - from) / stepMs).toBeLessThanOrEqual(240);
  expect(to).toBeGreaterThanOrEqual(now);
});
