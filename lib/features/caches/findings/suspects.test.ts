import fc from "fast-check";
import { expect, test } from "vitest";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { NO_ADJUSTMENTS } from "@/lib/services/desired-settings/adjustments";
import { tableOf } from "../model/table";
import { cachesOf } from "../view";
import { findingsOnCaches } from "./all";
import { suspectsOn } from "./suspects";

const IN_ORDER = {
  ...{ unit: "shop", epoch: "first", connector: true, type: "SOFT_WEAK", size: 100, expiryMs: null, expiresAt: null },
  ...{ idleMs: null, versioned: true, referrers: [], flags: [], unknown: [], lockFailures: null, check: null },
  ...{ entries: 10, hits: 10, misses: 900, recent: { hits: 1, misses: 90, seconds: 10 }, verdict: null },
};

const FAULTS = [
  { size: 50 },
  { expiryMs: 60_000 },
  { entries: 100 },
  { type: "FULL", entries: 500_000 },
  { deadKeys: 20_000 },
  { verdict: { stale: 2, repaired: 0 } },
  { kind: "application", store: "Caffeine", hits: 0 },
];

function nodeWith(caches, id) {
  const now = Date.now();
  const value = tableOf(
    caches.map((change, index) => ({ ...IN_ORDER, entity: `E${index}`, class: `E${index}`, ...change })),
  );
  const readings = {
    caches: { last: { at: now, value } },
    sizing: { last: { at: now, value: { units: [], caches: [] } } },
  };
  return new WatchedNode(
    { id, app: "shop", name: `shop-${id}`, state: { polledAt: new Date(now) } },
    readings,
    5_000,
    now,
  );
}

/** Two days in which every cache grew, missed, and never hit. */
const history = {
  read: async ({ nodeIds, keys }) => ({
    points: nodeIds.flatMap((nodeId) =>
      keys.flatMap((key) =>
        Array.from({ length: 48 }, (_, step) => ({
          nodeId,
          key,
          step,
          mean: key.includes("hits") ? 0 : 1_000 * (step + 1),
        })),
      ),
    ),
  }),
};

test("judging only the suspects finds all that judging every cache does", async () => {
  const kinds = new Set();
  const caches = fc.array(fc.oneof({ weight: 3, arbitrary: fc.constant({}) }, fc.constantFrom(...FAULTS)), {
    maxLength: 5,
  });
  const property = fc.asyncProperty(fc.array(caches, { maxLength: 3 }), async (onNodes) => {
    const nodes = onNodes.map(nodeWith);
    const all = await findingsOnCaches(cachesOf(nodes), nodes, history);
    expect(
      await findingsOnCaches(cachesOf(nodes, NO_ADJUSTMENTS, suspectsOn(nodes, NO_ADJUSTMENTS)), nodes, history),
    ).toEqual(all);
    for (const { kind } of all) kinds.add(kind.replace("cache.", ""));
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
  expect([...kinds]).toEqual(
    expect.arrayContaining(["nodes-disagree", "too-small", "growing", "unused", "dead-keys", "stale", "never-hits"]),
  );
});

test("a cache that is in order is not a suspect", () => {
  const nodes = [nodeWith([{}, { size: 50 }], 1), nodeWith([{}, {}], 2)];
  expect(cachesOf(nodes, NO_ADJUSTMENTS, suspectsOn(nodes, NO_ADJUSTMENTS)).map(({ entity }) => entity)).toEqual([
    "E1",
  ]);
});
