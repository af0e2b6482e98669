import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { migrate } from "../../cli/database/migrate";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { openDatabase } from "../../lib/base/db/client";
import { pollsDropped } from "../../lib/engine/contracts/own-metrics";
import { RemoteSettings } from "../../lib/engine/contracts/settings/remote-history";
import { PostgresHistory } from "../../lib/engine/history/postgres-store";
import { RemoteHistory } from "../../lib/engine/history/remote/remote-store";
import { seriesKey } from "../../lib/engine/readings/metric";
import { WHOLE_FLEET } from "../../lib/engine/replicas/membership";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, giveCookie, sessionCookie } from "../support/fixtures";
import { REMOTE_STORES } from "./history-stores";
import { expect, test } from "./support";

const MINUTE = 60_000;
const ODD = seriesKey({ name: "hits_total" }, { entity: 'a|b.*"\\\n{x="1"} Größe 表', unit: "" });
const PLAIN = seriesKey({ name: "hits_total" }, { entity: "a", unit: "u" });

/** A time on the ten-minute grid, between 30 and 40 minutes ago. */
const startOfTest = () => Math.floor(Date.now() / (10 * MINUTE) - 3) * 10 * MINUTE;

async function database({ lifetime }) {
  const url = await (await startThrowawayPostgres(lifetime)).database("history");
  await migrate(url);
  const db = openDatabase(url);
  lifetime.defer(() => db.$disconnect());
  for (const name of ["one", "two"])
    await db.node.create({ data: { app: "app", name, url: name, state: { create: {} } } });
  return { db, url };
}

async function linesOf(history, query) {
  const { points, problem } = await history.read({ nodeIds: [1], keys: [ODD], ...query });
  return problem ?? points.map(({ nodeId, key, step, mean, peak }) => [nodeId, key, step, mean, peak]).sort();
}

for (const name of ["PostgreSQL", ...Object.keys(REMOTE_STORES)]) {
  test(`${name} keeps the contract of a history store`, async ({ servers }) => {
    const { db } = await database(servers);
    const store = await REMOTE_STORES[name]?.(servers);
    const history = store ? new RemoteHistory(db, RemoteSettings.parse(store.settings)) : new PostgresHistory(db);
    const from = startOfTest();
    async function settle() {
      await history.ship?.(WHOLE_FLEET);
      await history.maintain(Date.now());
    }

    await history.append(1, from, new Map([[ODD, 2]]));
    await history.append(1, from + 9_000, new Map(Object.entries({ [PLAIN]: 50, [ODD]: 10, threads: 7 })));
    await history.append(2, from + 9_000, new Map([[ODD, 0.25]]));
    await settle();
    await db.node.update({ where: { id: 1 }, data: { name: "renamed" } });
    await history.append(1, from + 15_000, new Map([[ODD, 6]]));
    await settle();
    if (store) expect(await db.sample.count()).toBe(0);

    // A step with no poll is a gap, and a poll on a step's edge belongs to the step that it begins.
    await expect
      .poll(() => linesOf(history, { from, to: from + MINUTE, stepMs: 5_000 }))
      .toEqual([
        [1, ODD, 0, 2, 2],
        [1, ODD, 1, 10, 10],
        [1, ODD, 3, 6, 6],
      ]);

    // Findings ask for windows that begin at any time.
    expect(await linesOf(history, { from: from + 8_500, to: from + 22_500, stepMs: 7_000 })).toEqual([
      [1, ODD, 0, expect.closeTo(8), 10],
    ]);

    // Peaks outlive coarse steps, and neither series nor nodes run together.
    const wide = { from: from - 20 * MINUTE, to: from + 10 * MINUTE, stepMs: 10 * MINUTE, nodeIds: [1, 2] };
    const coarse = await linesOf(history, { ...wide, keys: [ODD, PLAIN, "threads", "hits_total", "absent"] });
    expect(coarse).toEqual(
      [
        [1, ODD, 2, expect.closeTo(6), 10],
        [1, PLAIN, 2, 50, 50],
        [1, "threads", 2, 7, 7],
        [2, ODD, 2, 0.25, 0.25],
      ].sort(),
    );

    // The newest poll shows at once, in one chart with the old ones.
    const now = Date.now();
    await history.append(2, now, new Map([[ODD, 3]]));
    expect(await linesOf(history, { from, to: from + 60 * MINUTE, stepMs: MINUTE, nodeIds: [2] })).toEqual([
      [2, ODD, 0, 0.25, 0.25],
      [2, ODD, Math.floor((now - from) / MINUTE), 3, 3],
    ]);
  });
}

test("polls wait for a store that is unavailable, up to the buffer's bound", async ({ servers }) => {
  const { db } = await database(servers);
  const store = await REMOTE_STORES.VictoriaMetrics(servers);
  const open = () => new RemoteHistory(db, RemoteSettings.parse({ ...store.settings, buffer: "1h" }));
  const from = startOfTest() - 60 * MINUTE;
  const query = { from, to: from + 70 * MINUTE, stepMs: 10 * MINUTE };
  await store.stop();

  const history = open();
  await history.append(1, from, new Map([[ODD, 1]]));
  await history.append(1, from + 60 * MINUTE, new Map([[ODD, 2]]));
  await expect(history.ship(WHOLE_FLEET)).rejects.toThrow("cannot be reached (ECONNREFUSED)");
  await history.maintain(Date.now());
  expect((await pollsDropped.get()).values).toEqual([{ labels: { cause: "expired" }, value: 1 }]);
  expect(await history.read({ ...query, nodeIds: [1], keys: [ODD] })).toMatchObject({
    problem: expect.stringContaining("cannot be reached"),
    points: [{ step: 6, mean: 2 }],
  });

  await store.start();
  const restarted = open();
  await restarted.ship(WHOLE_FLEET);
  await restarted.maintain(Date.now());
  expect(await db.sample.count()).toBe(0);
  await expect.poll(() => linesOf(restarted, query)).toEqual([[1, ODD, 6, 2, 2]]);
});

test("a console sends a JVM's history to the store, and charts it from there", async ({ servers, demo, page }) => {
  const { db, url: DATABASE_URL } = await database(servers);
  await db.node.deleteMany();
  const store = await REMOTE_STORES.VictoriaMetrics(servers);
  const file = join(servers.directory, "beandeck.yaml");
  writeFileSync(file, JSON.stringify({ history: store.settings }));
  const own = await installation({ DATABASE_URL, BEANDECK_POLL_SECONDS: "1" });
  servers.lifetime.defer(own.remove);
  const cookie = await sessionCookie(own.url, signInPrinted(await own.start("serve", "--config", file)));
  const api = apiClient(own.url, { cookie });
  await api.call("POST", "/nodes", { app: "shop", node: "shop-1", url: demo.shop[0].jolokia, ...demo.jolokia });
  await expect.poll(() => db.sample.count()).toBeGreaterThan(3);

  // Once they are half an hour old and sent, the polls are in the store alone.
  await own.stop();
  await db.$executeRaw`UPDATE "Sample" SET at = at - interval '30 min'`;
  await db.nodeState.updateMany({ data: { shippedAt: null, dueAt: new Date(Date.now() + 60 * MINUTE) } });
  await own.start("serve", "--config", file);
  await expect.poll(async () => (await db.nodeState.findFirst()).shippedAt).not.toBeNull();
  await db.sample.deleteMany();

  const series = encodeURIComponent('cache_entries{entity="Review",unit="shop"}');
  const peak = async () =>
    Math.max(...((await api.get(`/apps/shop/history?range=1h&series=${series}`)).series[0]?.peaks ?? []));
  await expect.poll(peak).toBeGreaterThan(0);
  await giveCookie(page.context(), own.url, cookie);
  await page.goto(`${own.url}/apps/shop/caches/Review?range=1h`);
  const chart = page.getByRole("region", { name: "Entries" });
  await expect(chart).toContainText("shop-1");

  await store.stop();
  await page.reload();
  await expect(chart).toContainText("The history store at 127.0.0.1");
});
