import fc from "fast-check";
import { expect, test } from "vitest";
import { WatchedNode } from "@/lib/engine/readings/watched-node";
import { cacheFindings } from "./findings/consistency";
import { sizeFindings } from "./findings/size";
import { curveOf } from "./sizing/curve";
import { isTooSmall } from "./sizing/probe";
import { suspectsIn } from "./suspects";
import { cachesOf } from "./view";

/** A cache of 100 answers 65% of these look-ups, and one of 3,400 all that it could. */
const REPORT = {
  ...{ entries: 100, entryBytes: 2_750, heapBytes: 2 ** 30, rate: 1, keys: 5_000, seconds: 10 },
  ...{ lookUps: 10_000, hits: 6_500, firstUses: 400 },
  ...{ expired: 0, invalidated: 0, bypassed: 0, noRow: 0, preloaded: 0, wouldExpire: 0 },
  reuses: [
    [0, 100, 6_500],
    [2_400, 3_400, 3_100],
  ],
};

/** Thirty hours in which a cache only misses, so whichever is judged by its history has a finding. */
const history = {
  read: async ({ keys, nodeIds }) => ({
    points: keys.flatMap((key) =>
      Array.from({ length: 30 }, (_, step) => {
        const mean = key.includes("misses") ? 30 : 0;
        return { nodeId: nodeIds[0], key, step, mean, peak: mean };
      }),
    ),
  }),
};

const mostly = (usual, ...others) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

const figures = fc.record({
  type: mostly("CACHE", "FULL"),
  size: mostly(100, 6_000),
  entries: mostly(60, 100, 50_000),
  expiryMs: mostly(null, 1_000),
  verdict: mostly(null, { stale: 2, repaired: 0 }, { stale: 0, repaired: 0 }),
  curveForSize: mostly(undefined, 100, 6_000),
});
const node = fc.record({ sampled: fc.boolean(), caches: fc.tuple(figures, figures) });

function watched({ sampled, caches }, id) {
  const now = new Date();
  const polled = caches.map((own, index) => ({
    ...{ idleMs: null, unknown: [] },
    ...{ unit: "shop", entity: `E${index}`, class: `shop.E${index}`, epoch: "1", connector: true, versioned: true },
    ...{ hits: 1, misses: 1, referrers: [], expiresAt: null, lockFailures: 0, check: null },
    ...{ recent: { hits: 100, misses: 300, seconds: 10 }, ...own },
  }));
  const curves = polled
    .filter(({ curveForSize }) => sampled && curveForSize)
    .map(({ unit, entity, curveForSize: size }) => {
      const setting = { type: "CACHE", size };
      const curve = curveOf({ ...REPORT, root: entity, members: [entity] }, setting);
      return { unit, entity, members: [entity], ...setting, curve, tooSmall: isTooSmall(curve, setting) };
    });
  const reading = (value) => ({ last: { at: now.getTime(), value } });
  const readings = { caches: reading(polled), sizing: reading({ units: sampled ? ["shop"] : [], caches: curves }) };
  return new WatchedNode({ id, app: "shop", name: `n${id}`, state: { polledAt: now } }, readings, 5_000, now.getTime());
}

test("judging only the suspects gives the findings that judging every cache does", async () => {
  const kinds = new Set();
  let spared = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(node, { minLength: 1, maxLength: 2 }), async (generated) => {
      const nodes = generated.map(watched);
      const findingsOn = async (views) => [...cacheFindings(views), ...(await sizeFindings(views, nodes, history))];
      const [all, suspects] = [cachesOf(nodes), cachesOf(nodes, suspectsIn(nodes))];
      const findings = await findingsOn(all);
      expect(await findingsOn(suspects)).toEqual(findings);
      for (const { kind } of findings) kinds.add(kind);
      spared += all.length - suspects.length;
    }),
    { seed: 1, numRuns: 1_000 },
  );
  expect([...kinds].sort()).toEqual(["cache.nodes-disagree", "cache.stale", "cache.too-small", "cache.unused"]);
  expect(spared).toBeGreaterThan(200);
});
