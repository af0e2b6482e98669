import { expect, test } from "vitest";
import { OVEN_PROBE, stagedConsole } from "@/e2e/support/staged-console";
import { loadNodes } from "@/lib/engine/fleet/load";
import { samplesOf, seriesKey } from "@/lib/engine/readings/metric";
import { cacheDeploymentFindings } from "@/lib/features/caches/findings/deployment";
import { CACHE_METRICS } from "@/lib/features/caches/metrics";
import { poolDeploymentFindings } from "@/lib/features/pools/findings/deployment";
import { USAGE_METRICS } from "@/lib/features/pools/metrics";
import { retireNode } from "@/lib/services/nodes/retire";

const MINUTE = 60_000;
const BEFORE = { hits: 90, misses: 10, waitP99: 0.015, timeouts: 0 };
const stage = stagedConsole();

const samples = (values) => [
  ...samplesOf({ hits: CACHE_METRICS.hits, misses: CACHE_METRICS.misses }, values, { unit: "shop", entity: "Book" }),
  ...samplesOf({ waitP99: USAGE_METRICS.waitP99, timeouts: USAGE_METRICS.timeouts }, values, {
    unit: "",
    pool: "main",
  }),
];

async function serve(name, values, minutes) {
  const { db, history } = stage.services;
  const series = new Map(samples(values).map(({ metric, labels, value }) => [seriesKey(metric, labels), value]));
  for (let minute = 0; minute < minutes; minute++) {
    stage.wait(MINUTE);
    await stage.poll({ [name]: values });
    await history.append((await db.node.findFirstOrThrow()).id, stage.now, series);
  }
  await history.maintain(stage.now);
}

async function findings() {
  const nodes = await loadNodes(stage.services);
  const found = await Promise.all(
    [cacheDeploymentFindings, poolDeploymentFindings].map((detect) => detect(nodes, stage.services)),
  );
  return found.flat().map(({ subject, evidence }) => ({ subject, evidence }));
}

test.each([
  [{ hits: 85, misses: 15, waitP99: 0.032, timeouts: 0.001 }, []],
  [{ hits: 0.1, misses: 0.4 }, []],
  [{ hits: 60, misses: 40 }, [[{ unit: "shop", entity: "Book" }, /90(\.0)?% before.*60(\.0)?% now/]]],
  [{ waitP99: 0.08 }, [[{ pool: "main" }, /15 ms before.*80 ms now/]]],
  [{ timeouts: 0.05 }, [[{ pool: "main" }, /0 time-outs an hour before.*180 now/]]],
])("after a deployment and its warm-up, %j is compared with the retired node", async (change, expected) => {
  const { db } = stage.services;
  stage.services.probes = [{ ...OVEN_PROBE, samples }];
  await serve("old", BEFORE, 12);
  await retireNode(db, await db.node.findFirstOrThrow(), "Replaced.");
  const at = new Date(stage.now);
  await db.deployment.create({ data: { app: "bakery", startedAt: at, endedAt: at, replaced: 1 } });
  await serve("new", { hits: 0, misses: 100, waitP99: 0.9, timeouts: 1 }, 4);
  expect(await findings()).toEqual([]);
  await serve("new", { ...BEFORE, ...change }, 12);
  expect(await findings()).toEqual(
    expected.map(([subject, says]) => ({ subject, evidence: expect.stringMatching(says) })),
  );
});
