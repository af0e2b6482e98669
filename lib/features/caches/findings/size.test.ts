import { expect, test } from "vitest";
import type { HistoryStore } from "@/lib/engine/contracts/history-store";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { type PolledCache, tableOf } from "../model/table";
import { cachesOf } from "../view";
import { sizeFindings } from "./size";

const CACHE: PolledCache = {
  ...{ unit: "shop", entity: "Event", class: "shop.Event", epoch: "1", connector: true, versioned: true },
  ...{ type: "FULL", size: 100, entries: 50_000, hits: 1, misses: 1, referrers: [] },
  ...{ expiryMs: null, expiresAt: null, idleMs: null, unknown: [], lockFailures: 0, check: null, verdict: null },
  recent: { hits: 300, misses: 100, seconds: 10 },
};

/** The findings on one node without a curve, whose history has these values at each step. */
async function findings(
  changes: Partial<PolledCache>,
  series: Partial<Record<string, number[]>>,
): ReturnType<typeof sizeFindings> {
  const now = new Date();
  const reading = (value) => ({ last: { at: now.getTime(), value } });
  const readings = { caches: reading(tableOf([{ ...CACHE, ...changes }])), sizing: reading({ units: [], caches: [] }) };
  const row = { id: 1, app: "shop", name: "shop-1", state: { polledAt: now } };
  const nodes = [new WatchedNode(row, readings, 5_000, now.getTime())];
  const read: HistoryStore["read"] = async ({ keys }) => ({
    points: keys.flatMap((key) =>
      (series[key.split("_")[1]?.split("{")[0] ?? ""] ?? []).map((mean, step) => ({
        ...{ nodeId: 1, key, step, mean, peak: mean },
      })),
    ),
  });
  return sizeFindings(cachesOf(nodes), nodes, { read } as HistoryStore);
}

function hours(count: number, at: (hour: number) => number): number[] {
  return Array.from({ length: count }, (_, hour) => at(hour));
}

test("a FULL cache that grows steadily is found, by day and by night", async () => {
  const daytimeHours = (hour: number): number => Math.floor(hour / 24) * 14 + Math.min(hour % 24, 14);
  for (let age = 24; age < 168; age++) {
    const entries = hours(age, (hour) => 10_000 + 400 * daytimeHours(hour));
    expect(await findings({}, { entries }), `after ${age} hours`).toMatchObject([
      { kind: "cache.growing", action: { request: { type: "SOFT" } } },
    ]);
  }
});

test.each([
  ["levels off", {}, hours(12, (hour) => 50_000 * (1 - 0.7 ** hour))],
  ["has just been emptied", {}, hours(12, (hour) => 5_000 * (hour % 10))],
  ["has one jump", {}, hours(12, (hour) => (hour < 9 ? 30_000 : 50_000))],
  ["is small", { entries: 1_200 }, hours(12, (hour) => 100 * hour)],
  ["is SOFT", { type: "SOFT" }, hours(12, (hour) => 4_000 * hour)],
])("a cache that %s is not growing", async (_, changes, entries) => {
  expect(await findings(changes, { entries })).toEqual([]);
});

test("a large cache is unused after a day with next to no hits", async () => {
  const idle = hours(30, () => 0.001);
  expect(await findings({}, { hits: idle })).toMatchObject([
    {
      kind: "cache.unused",
      evidence: "It holds 50,000 entries on shop-1, and has answered 108 lookups by id in 30 hours.",
      action: { request: { type: "SOFT_WEAK", size: 1_000 } },
    },
  ]);
  expect(await findings({}, { hits: idle.slice(0, 20) })).toEqual([]);
  expect(await findings({}, { hits: [5, ...idle] })).toEqual([]);
  expect(await findings({ referrers: ["Order"] }, { hits: idle })).toEqual([]);
});

test("without a curve, a full cache is too small by its hit rate over minutes", async () => {
  const full = { type: "CACHE", entries: 100 };
  expect(await findings(full, { hits: [10], misses: [30] })).toMatchObject([
    { kind: "cache.too-small", weight: 30, action: { request: { size: 400 } } },
  ]);
  expect(await findings(full, { hits: [30], misses: [10] })).toEqual([]);
  expect(await findings({ ...full, entries: 60 }, { hits: [10], misses: [30] })).toEqual([]);
});
