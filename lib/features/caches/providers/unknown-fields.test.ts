import { expect, test } from "vitest";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { unknownIn } from "@/lib/protocols/connector/unknown-fields";
import { knownSettings } from "../actions/desired-state";
import { cacheFindings } from "../findings/consistency";
import { describeExpiry } from "../model/expiry";
import { tableOf } from "../model/table";
import { cacheProbe } from "../probe";
import { cachesOf } from "../view";

const UNREPORTED = { type: "CUSTOM", size: 0, expiryMs: null, entries: 0 };

const EHCACHE = {
  ...{ unit: "shop", entity: "Order", class: "shop.Order", epoch: "1", connector: true, store: "Ehcache" },
  ...{ type: "CACHE", size: 100, expiryMs: 3_600_000, expiresAt: null, idleMs: null, unknown: [] },
  ...{ entries: 20, hits: 1, misses: 1, lockFailures: 0, check: null, verdict: null },
  recent: { hits: 1, misses: 1, seconds: 10 },
};
const NOTHING_KNOWN = { ...EHCACHE, ...UNREPORTED, unknown: ["size", "expiry", "entries"] };

function viewsOf(...caches) {
  const now = new Date();
  return cachesOf(
    caches.map((cache, id) => {
      const row = { id, app: "shop", name: `shop-${id}`, state: { polledAt: now } };
      return new WatchedNode(
        row,
        { caches: { last: { at: now.getTime(), value: tableOf([cache]) } } },
        5_000,
        now.getTime(),
      );
    }),
  );
}

test.each([
  ["Ehcache", UNREPORTED, ["size", "expiry"]],
  ["Ehcache", { ...UNREPORTED, expiryMs: 1_000 }, ["size"]],
  ["Ehcache", { ...UNREPORTED, type: undefined }, ["size", "expiry"]],
  ["Ehcache", { ...UNREPORTED, type: "NONE" }, []],
  ["Redisson", UNREPORTED, ["size", "expiry", "entries"]],
  ["Caffeine", { ...UNREPORTED, type: "FULL" }, []],
  ["Caffeine", UNREPORTED, ["size"]],
  [null, UNREPORTED, []],
])("the first connector's row from %s, %j, leaves %j unknown", (store, row, expected) => {
  expect(unknownIn(row, store)).toEqual(expected);
});

test("a connector that lists its unknown fields is believed, and a later one's additions are ignored", () => {
  expect(unknownIn({ ...UNREPORTED, type: "FULL", unknown: [] }, "Ehcache")).toEqual([]);
  expect(unknownIn({ ...UNREPORTED, unknown: ["weight", "entries"] }, "Ehcache")).toEqual(["entries"]);
});

test("nodes that do not know their settings neither disagree nor outvote one that does", () => {
  const views = viewsOf(NOTHING_KNOWN, NOTHING_KNOWN, EHCACHE);
  expect(views).toMatchObject([{ type: "CACHE", size: 100, expiryMs: 3_600_000, differs: [], unknown: ["entries"] }]);
  expect(cacheFindings(views)).toEqual([]);
});

test("nodes that know their settings still disagree, and the finding says what is unknown", () => {
  expect(cacheFindings(viewsOf(EHCACHE, { ...EHCACHE, size: 50 }, NOTHING_KNOWN))).toMatchObject([
    {
      evidence: expect.stringContaining("shop-2 has an unknown size with expiry unknown"),
      action: { request: { size: 100 } },
    },
  ]);
});

test("an unknown number of entries is not recorded in the history", () => {
  const recorded = (cache) => cacheProbe.samples(tableOf([cache])).map(({ metric }) => metric.name);
  expect(recorded(EHCACHE)).toContain("cache_entries");
  expect(recorded(NOTHING_KNOWN)).not.toContain("cache_entries");
});

test.each([
  [EHCACHE, "1h", { type: "CACHE", size: 100, expiry: "1h" }],
  [{ ...EHCACHE, expiryMs: null }, null, { type: "CACHE", size: 100, expiry: null }],
  [{ ...EHCACHE, expiryMs: null, idleMs: 600_000, capabilities: ["resize"] }, "10m idle", { type: "CACHE", size: 100 }],
  [NOTHING_KNOWN, "unknown", {}],
])("only a known expiry is shown as one, or compared with a kept setting (%#)", (cache, text, settings) => {
  expect(describeExpiry(cache)).toBe(text);
  expect(knownSettings(cache)).toEqual(settings);
});
