import { expect, test, vi } from "vitest";
import { dispatch } from "@/lib/engine/api/dispatch";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { listEndpoint } from "./list";
import { tableOf } from "./model/table";
import { cacheProbe } from "./probe";

let fleet;
vi.mock("@/lib/engine/fleet/load", async (original) => {
  const { okAsync } = await import("neverthrow");
  return { ...(await original()), loadApp: () => okAsync(fleet) };
});
vi.mock("@/lib/services/desired-settings/adjustments", async (original) => {
  const real = await original();
  return { ...real, loadAdjustments: async () => real.NO_ADJUSTMENTS };
});

const ORDINARY = {
  ...{ unit: "shop", class: "Book", type: "CACHE", size: 1_000, expiryMs: null, expiresAt: null, idleMs: null },
  ...{ entries: 900, hits: 90, misses: 10, lockFailures: 0, versioned: true, referrers: [], flags: [], unknown: [] },
  ...{ epoch: "1", connector: true, check: null },
};

const recentAt = (percent) => ({ hits: percent, misses: 100 - percent, seconds: 10 });

/** Nodes with hit rates from 80 to 89%, apart from what `odd` says of the Book cache of some. */
function stage(count, odd = {}) {
  const now = Date.now();
  fleet = Array.from({ length: count }, (_, id) => {
    const { problem = null, hitRate = 80 + (id % 10), ...book } = odd[id] ?? {};
    const recent = recentAt(hitRate);
    const value = [
      { ...ORDINARY, entity: "Book", recent, ...book },
      { ...ORDINARY, entity: "Review", class: "Review", recent: recentAt(80) },
    ];
    const state = { polledAt: new Date(now), answeredAt: new Date(now), problem, version: 1 };
    return new WatchedNode(
      { id, app: "shop", name: `pod-${id}`, state },
      { [cacheProbe.name]: { last: { value: tableOf(value), at: now } } },
      5_000,
      now,
    );
  });
}

async function get(query) {
  const identify = async () => ({ userId: "1", email: "ada@example.test", grants: [{ role: "viewer", apps: [] }] });
  const api = { services: { settings: {} }, endpoints: [listEndpoint], identify };
  const path = "/apps/shop/caches";
  return (await dispatch(api, new Request(`http://console.test${path}?${query}`), path)).json();
}

test("without a query every node is listed, and a summary has the same totals in a fiftieth of the size", async () => {
  stage(200);
  const [all, summary] = [await get(""), await get("nodes=none")];
  expect([all.items[0].nodes.length, all.sources.length, all.items[0].spread]).toEqual([200, 200, undefined]);
  expect(summary.items).toMatchObject(all.items.map((cache) => ({ ...cache, nodes: [] })));
  expect(summary.items[0].spread).toMatchObject({
    nodes: 200,
    outliers: 0,
    hitRate: { min: 0.8, median: 0.85, max: 0.89 },
  });
  expect(JSON.stringify(summary).length * 50).toBeLessThan(JSON.stringify(all).length);
});

test("outliers say why they stand out, worst first, and an unreachable node is only a source", async () => {
  stage(200, {
    3: { hitRate: 60 },
    4: { hitRate: 5, entries: 20 },
    5: { size: 50 },
    6: { problem: "Gone.", hitRate: 0 },
  });
  const { items, sources, nodeCount } = await get("nodes=outliers&entity=Book");
  expect(items).toHaveLength(1);
  expect(items[0].nodes.map(({ node, standsOut }) => [node, ...standsOut])).toEqual([
    ["pod-5", "other settings"],
    ["pod-4", "low hit rate", "low entry count"],
    ["pod-3", "low hit rate"],
  ]);
  expect(items[0].spread).toMatchObject({ counted: 199, outliers: 3, hitRate: { min: 0.05 } });
  expect([nodeCount, sources]).toMatchObject([200, [{ node: "pod-6", reading: "stale" }]]);
});

test("at most ten outliers are listed, and a small app lists all its nodes", async () => {
  stage(200, Object.fromEntries(Array.from({ length: 30 }, (_, id) => [id, { hitRate: id }])));
  const [book] = (await get("nodes=outliers")).items;
  expect([book.spread.outliers, book.nodes.length, book.nodes[0].node]).toEqual([30, 10, "pod-0"]);
  stage(10);
  expect((await get("nodes=outliers")).items[0].nodes).toHaveLength(10);
});
