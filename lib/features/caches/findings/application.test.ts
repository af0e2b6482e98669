import { expect, test } from "vitest";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { tableOf } from "../model/table";
import { cachesOf } from "../view";
import { applicationCacheFindings } from "./application";
import { sizeFindings } from "./size";

const CACHE = {
  ...{ kind: "application", unit: "cacheManager", entity: "vets", class: "vets", epoch: "1", connector: true },
  ...{ store: "ConcurrentMap", capabilities: ["counts"], type: "FULL", size: 0, entries: 5_000, hits: 9, misses: 900 },
  ...{ expiryMs: null, expiresAt: null, idleMs: null, unknown: [], lockFailures: null, check: null, verdict: null },
  ...{ versioned: null, referrers: [], flags: [], recent: { hits: 0, misses: 0, seconds: 10 } },
};

/** Each argument is one node, as a list of changes to the cache. */
function nodesWith(...nodes) {
  const now = new Date();
  return nodes.map((caches, index) => {
    const value = caches.map((changes) => ({ ...CACHE, ...changes }));
    const row = { id: index + 1, app: "clinic", name: `clinic-${index + 1}`, state: { polledAt: now } };
    return new WatchedNode(
      row,
      { caches: { last: { at: now.getTime(), value: tableOf(value) } } },
      5_000,
      now.getTime(),
    );
  });
}

const findings = (...nodes) => applicationCacheFindings(cachesOf(nodesWith(...nodes)));

test("a cache that never hits is reported soon if its keys lack equals, and otherwise only after many misses", () => {
  expect(findings([{ hits: 0, misses: 499 }])).toEqual([]);
  expect(findings([{ hits: null, misses: null }])).toEqual([]);
  expect(findings([{ hits: 0, misses: 500 }])).toMatchObject([{ kind: "cache.never-hits" }]);
  expect(findings([{ hits: 0, misses: 20, keyWithoutEquals: "clinic.Query" }])[0].evidence).toContain("clinic.Query");
});

test("local caches with no expiry are one finding for their manager, and only on several nodes", () => {
  const both = [{}, { entity: "pets", class: "pets" }];
  expect(findings(both)).toEqual([]);
  expect(findings(both, both)).toMatchObject([{ title: "2 caches never expire, and each node has its own" }]);
  for (const harmless of [{ shared: true }, { expiryMs: 1 }, { idleMs: 1 }, { unknown: ["expiry"] }, { entries: 0 }])
    expect(findings([harmless], [harmless])).toEqual([]);
});

test("the entries of a shared cache are not added up, and one node that has counted them is enough", () => {
  const uncounted = { shared: true, entries: 0, unknown: ["entries"] };
  const overall = (...nodes) => cachesOf(nodesWith(...nodes))[0];
  expect(overall([{ shared: true }], [{ shared: true }], [uncounted])).toMatchObject({
    entries: 5_000,
    unknown: [],
    hits: 27,
  });
  expect(overall([uncounted], [uncounted]).unknown).toEqual(["entries"]);
  expect(overall([{}], [{}]).entries).toBe(10_000);
});

test.each([
  ["grows steadily", {}, (step) => 2_000 + 250 * step, ["cache.growing"]],
  ["is warming up", {}, (step) => 5_000 * (1 - 0.75 ** (step + 1)), []],
  ["filled once", {}, (step) => (step < 6 ? 0 : 5_000), []],
  ["grows, but expires", { expiryMs: 60_000 }, (step) => 2_000 + 250 * step, []],
])("an unbounded cache that %s", async (_, changes, entriesAt, kinds) => {
  const nodes = nodesWith([changes]);
  const read = async ({ keys: [key] }) => ({
    points: Array.from({ length: 12 }, (_, step) => ({ nodeId: 1, key, step, mean: entriesAt(step) })),
  });
  expect((await sizeFindings(cachesOf(nodes), nodes, { read })).map(({ kind }) => kind)).toEqual(kinds);
});
