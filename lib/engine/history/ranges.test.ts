import { expect, test } from "vitest";
import { RANGES, windowOf } from "./ranges";

test.each(Object.entries(RANGES))("a chart of %s has whole steps on the polls' grid, and reaches now", (_, span) => {
  const now = 1_800_000_001_234;
  const { from, to, stepMs } = windowOf(span, 5_000, now);
  expect([stepMs % 5_000, from % stepMs, to % stepMs]).toEqual([0, 0, 0]);
  expect((to - from) / stepMs).toBeLessThanOrEqual(240);
  expect(to).toBeGreaterThanOrEqual(now);
});
