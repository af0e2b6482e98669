import { expect, test } from "vitest";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { tableOf } from "../model/table";
import { curveOf } from "./curve";
import { rankedAdvice } from "./ranking";

/** A hundred lookups a second, of which nine in ten come back within 500 other keys. */
const REPORT = {
  ...{ seconds: 100, lookUps: 10_000, hits: 0, expired: 0, invalidated: 0, bypassed: 0, noRow: 0, firstUses: 1_000 },
  ...{
    preloaded: 0,
    wouldExpire: 0,
    reuses: [[400, 500, 9_000]],
    rate: 1,
    entries: 10,
    entryBytes: 200,
    heapBytes: 1e9,
  },
};
const CACHE = {
  ...{ unit: "shop", epoch: "1", connector: true, type: "CACHE", size: 10, entries: 10, hits: 0, misses: 0 },
  ...{ expiryMs: null, expiresAt: null, idleMs: null, unknown: [], check: null, verdict: null, referrers: [] },
  recent: { hits: 0, misses: 0, seconds: 0 },
};

function adviceOn(caches) {
  const now = new Date();
  const all = Object.entries(caches).map(([entity, { report, ...cache }]) => {
    const polled = { ...CACHE, entity, class: entity, ...cache };
    return { ...polled, members: [entity], curve: curveOf({ ...REPORT, ...report }, polled) };
  });
  const reading = (value) => ({ last: { at: now.getTime(), value } });
  const readings = { caches: reading(tableOf(all)), sizing: reading({ units: ["shop"], misses: {}, caches: all }) };
  const row = { id: 1, app: "shop", name: "shop-1", state: { polledAt: now } };
  return rankedAdvice([new WatchedNode(row, readings, 5_000, now.getTime())]);
}

const EXPIRING = {
  ...{ hits: 4_000, expiredOnly: 5_000, wouldExpire: 5_000, reuses: [[1, 5, 4_000]], missMs: 2 },
  expiries: [5, 10, 30, 60].map((seconds, index) => [seconds * 1000, [5_000, 3_000, 1_000, 0][index], 10_000]),
};

test("advice is ranked by the time that it saves, and not by the number of misses", () => {
  const advice = adviceOn({
    Review: { report: { missMs: 1 } },
    reports: { kind: "application", store: "Caffeine", report: { seconds: 10_000, missMs: 800 } },
    Customer: { type: "NONE", size: 0, report: { missMs: 3, updates: 50 } },
    ratings: { kind: "application", store: "Caffeine", expiryMs: 5_000, report: EXPIRING },
  });
  expect(advice.map(({ entity, kind, savedMs }) => [entity, kind, Math.round(savedMs)])).toEqual([
    ["reports", "size", 720],
    ["Customer", "caching", 270],
    ["Review", "size", 90],
    ["ratings", "expiry", 80],
  ]);
  expect(advice[1].title).toBe("A cache of 1,000 entries gives about 90%, for 200 kB, and saves 90 queries a second");
  expect(advice[1].caution).toContain("about 30 times a minute, or once for every 200 lookups");
  expect(advice[1].snippet.text).toContain("size = 1000");
  // A minute would be more than ten times the present expiry.
  expect(advice[3].title).toBe("An expiry of 30s gives about 80% and saves 40 calls a second");
});

test("there is no advice on an expiry that is not simulated or has not been watched, and no button for what is fixed", () => {
  const expiring = (changes) => adviceOn({ ratings: { expiryMs: 5_000, report: EXPIRING, ...changes } });
  expect(expiring({ idleMs: 1_000 })).toEqual([]);
  expect(expiring({ expiryMs: 600_000 })).toEqual([]);
  expect(expiring({ store: "Redis", capabilities: ["sizing"] })).toMatchObject([{ kind: "expiry", action: undefined }]);
});
