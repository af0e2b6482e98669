import { expect, test } from "vitest";
import { figuresBetween } from "./figures";

const usage = (more) => ({
  second: 0,
  timeouts: 0,
  waitMicros: [],
  holdMicros: [],
  longestWaitMicros: [],
  longestHoldMicros: [],
  peaks: [],
  longHolds: [],
  saturations: 0,
  ...more,
});
const POOL = { active: 0, capabilities: ["pool.timeouts"] };
const BEFORE = usage({
  second: 10,
  waitMicros: [
    [5, 1_000],
    [1_048_575, 3],
  ],
});

test("the times and the peak are those since the poll before", () => {
  const now = usage({
    second: 15,
    waitMicros: [
      [5, 1_060],
      [9_215, 39],
      [20_479, 1],
      [1_048_575, 3],
    ],
    longestWaitMicros: [
      [12, 20_000],
      [3, 1_000_000],
    ],
    peaks: [
      [14, 2],
      [11, 7],
      [3, 10],
    ],
  });
  expect(figuresBetween(BEFORE, now, POOL)).toMatchObject({
    borrows: 1_103,
    peak: 7,
    waitP50Ms: 0.005,
    waitP99Ms: 9.215,
    waitMaxMs: 20,
  });
});

test("without a borrow there is no time, and a connection that stays borrowed is the peak", () => {
  expect(figuresBetween(BEFORE, { ...BEFORE, second: 15 }, { ...POOL, active: 3 })).toMatchObject({
    peak: 3,
    waitP50Ms: null,
    holdMaxMs: null,
  });
});

test("time-outs that a pool does not report are unknown", () => {
  expect(figuresBetween(BEFORE, BEFORE, { active: 0, capabilities: [] }).timeouts).toBeNull();
});
