import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { paced } from "./pace";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** When reads begin, for changes at these times. */
async function readsOf(changes: number[], readingMs: number, fails = false): Promise<number[]> {
  const start = performance.now();
  const reads: number[] = [];
  const changed = paced(() => {
    reads.push(performance.now() - start);
    return new Promise((resolve, reject) => setTimeout(fails ? reject : resolve, readingMs));
  }, 3_000);
  for (const at of changes) setTimeout(changed, at);
  await vi.runAllTimersAsync();
  return reads;
}

const everyHalfSecond = (count: number) => Array.from({ length: count }, (_, turn) => turn * 500);

test("changes that are far apart are each read at once", async () =>
  expect(await readsOf([0, 5_000, 10_000], 20)).toEqual([0, 5_000, 10_000]));

test("a storm of changes is read once per pause, and once more after the last", async () =>
  expect(await readsOf(everyHalfSecond(16), 20)).toEqual([0, 3_020, 6_040, 9_060]));

test("a change during a read is not lost, even if the read fails", async () =>
  expect(await readsOf([0, 10], 20, true)).toEqual([0, 3_020]));

test("a slow read pauses longer, within a bound", async () => {
  expect(await readsOf([0, 500], 2_000)).toEqual([0, 10_000]);
  expect(await readsOf([0, 500], 30_000)).toEqual([0, 40_000]);
});
