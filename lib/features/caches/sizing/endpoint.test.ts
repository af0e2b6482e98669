import { expect, test } from "vitest";
import { verdictOn } from "./advice";
import { curveOf, hitRateAt, mergeCurves } from "./curve";
import { isTooSmall } from "./probe";
import type { SizingReport } from "./report";

const CACHE = { type: "CACHE", size: 100 };

/** A thousand lookups a second, of which a cache of 100 answers 65% and one of 3,400 answers 96%. */
const REPORT: SizingReport = {
  ...{ root: "Review", members: ["Review"], entries: 100, entryBytes: 2_750, heapBytes: 2 ** 30, rate: 1, keys: 5_000 },
  ...{ seconds: 10, lookUps: 10_000, hits: 6_500, firstUses: 400 },
  ...{ expired: 0, invalidated: 0, bypassed: 0, noRow: 0, preloaded: 0, wouldExpire: 0 },
  reuses: [
    [0, 100, 6_500],
    [2_400, 3_400, 3_100],
  ],
};

function curve(changes: Partial<SizingReport> = {}, setting = CACHE): ReturnType<typeof curveOf> {
  return curveOf({ ...REPORT, ...changes }, setting);
}

function verdict(changes: Partial<SizingReport> = {}, setting = CACHE): ReturnType<typeof verdictOn> {
  return verdictOn(curve(changes, setting), setting);
}

test("the advice names a size, its hit rate, its heap and the queries saved", () => {
  expect(verdict({ entryBytes: 2_250 }).title).toBe(
    "Size 5,200 gives about 96%, for 11 MB, and saves 310 queries a second",
  );
  expect(verdict({}, { type: "CACHE", size: 5_200 })).toMatchObject({ kind: "enough", advice: null });
});

test("a hot key that falls into the sample does not bend the curve", () => {
  const lucky = curve({ rate: 0.5, reuses: [[0, 10, 40_000], ...REPORT.reuses] });
  expect([100, 2_900, 9_000].map((size) => hitRateAt(lucky, size))).toEqual(
    [0.65, 0.805, 0.96].map((rate) => expect.closeTo(rate)),
  );
});

test.each([{ lookUps: 0, seconds: 0, reuses: [] }, { rate: 0.01 }])("%o is too little data", (changes) => {
  expect(verdict(changes)).toMatchObject({ kind: "too-little-data", advice: null });
});

test.each([
  ["expiry", { expired: 1_000, wouldExpire: 2_100 }],
  ["invalidation", { invalidated: 3_100 }],
  ["ids that have no row", { noRow: 3_100 }],
])("size will not help where misses come from %s", (cause, changes) => {
  expect(verdict({ ...changes, reuses: [[0, 100, 6_500]] })).toMatchObject({
    title: `A larger size will not help: misses come from ${cause}`,
    advice: null,
  });
});

test("evicted entries are taken to be invalidated as often as the others", () => {
  const reuses: SizingReport["reuses"] = [[2_400, 3_400, 3_100]];
  expect(hitRateAt(curve({ hits: 3_250, invalidated: 3_250, reuses }), 5_000)).toBeCloseTo(0.325 + 0.155);
});

test("a soft cache is judged by what it really answers, and says that it can beat the curve", () => {
  const soft = verdict({ hits: 9_500 }, { type: "SOFT_WEAK", size: 100 });
  expect(soft.advice).toBeNull();
  expect(soft.remarks.join()).toContain("can do better than the curve");
  expect(verdict({}, { type: "FULL", size: 100 }).kind).toBe("unsized");
});

test("the advice takes at most a tenth of the heap", () => {
  expect(verdict({ heapBytes: 80e6 }).advice?.size).toBe(3_000);
  expect(verdict({ heapBytes: 20e6 })).toMatchObject({ kind: "too-costly", advice: null });
});

test("nodes weigh as much as they are used", () => {
  const quiet = curve({ seconds: 90, reuses: [] });
  expect(hitRateAt(mergeCurves([{ curve: curve() }, { curve: quiet }]), 100)).toBeCloseTo(0.9 * 0.65 + 0.1 * 0.96);
});

test("a cache stays too small down to half the gain, unless its size has changed", () => {
  const gaining = (points: number): ReturnType<typeof curve> =>
    curve({ seconds: 100, reuses: [[2_400, 3_400, points * 100]] });
  const raised = { size: 100, tooSmall: true };
  expect([11, 7].map((points) => isTooSmall(gaining(points), CACHE))).toEqual([true, false]);
  expect([7, 4].map((points) => isTooSmall(gaining(points), CACHE, raised))).toEqual([true, false]);
  expect(isTooSmall(gaining(7), { ...CACHE, size: 200 }, raised)).toBe(false);
});
