import { sampleJars } from "../../cli/build/jvm";
import { reservePort } from "../../cli/system/ports";
import { detach, keepRequesting, test } from "../support/agent";
import { startBookshop } from "../support/bookshop";
import { confirmAction, expect, row } from "../support/fixtures";
import { startRedis } from "../support/redis";

// Spring's caches in applications that contain nothing of Beandeck. The serial numbers in their answers are the proof.

test.setTimeout(600_000);

const PATIENCE = { timeout: 120_000 };
const QUOTES = 200;
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Reads random quotes, and answers the share of them that the application did not compute anew. */
async function hitRateOf(shop, reads) {
  const first = await shop.serial(`/search/${Math.random()}`);
  let hits = 0;
  const seen = new Set();
  for (let read = 0; read < reads; read++) {
    const serial = await shop.quote(1 + Math.floor(Math.random() * QUOTES));
    if (serial < first || seen.has(serial)) hits++;
    seen.add(serial);
  }
  return hits / reads;
}

test("a @Cacheable cache goes from finding to advice to a measured gain, on two unprepared nodes", async ({
  page,
  api,
  app,
  lifetime,
}) => {
  const redis = await startRedis(lifetime);
  const flags = [`-Dredis.port=${redis.port}`, "-XX:SoftRefLRUPolicyMSPerMB=0"];
  const shops = [
    await startBookshop({ boot: "3", flags }, lifetime),
    await startBookshop({ boot: "4", flags }, lifetime),
  ];
  const [one, other] = shops;
  const onEach = (ask) => Promise.all(shops.map(ask));
  await one.quote(1);
  for (const [index, { pid }] of shops.entries()) await app.attach(pid, "--node", `shop-${index + 1}`);
  const findings = async () => (await app.list("findings")).map(({ kind }) => kind);

  await test.step("hits and misses are exact, and a region of both Hibernate and Spring is listed once", async () => {
    await onEach(async (shop) => [await shop.quote(1), await shop.quote(2), await shop.quote(2)]);
    const figures = {
      kind: "application",
      store: "Caffeine",
      hits: 3,
      misses: 3,
      entries: 4,
      size: 20,
      expiryMs: 3_600_000,
    };
    await expect.poll(() => app.cache("quotes")).toMatchObject(figures);
    expect((await app.list("caches")).map(({ entity, kind }) => `${entity} ${kind}`)).toEqual([
      "Book entity",
      "quotes application",
    ]);
    expect((await app.libraries())["Spring Cache"].status).toBe("managed");
  });

  await test.step("the finding leads to a size, and the gain is measured", async () => {
    const before = await hitRateOf(one, 300);
    const traffic = keepRequesting(async (turn) => {
      await shops[turn % 2].quote(1 + Math.floor(Math.random() * QUOTES));
      await page.waitForTimeout(20);
    }, lifetime);
    await page.goto(`/apps/${app.name}/findings`);
    await page.getByRole("link", { name: /The quotes cache looks too small/ }).click(PATIENCE);
    await expect(page.getByRole("heading", { name: /^Size \d+ gives about (9\d|100)%.* calls a second$/ })).toBeVisible(
      PATIENCE,
    );
    await expect(page.getByRole("region", { name: "Hit rate against expiry" })).toBeVisible();
    await expect
      .poll(async () => (await app.list("cache-advice"))[0], PATIENCE)
      .toMatchObject({ kind: "size", entity: "quotes" });

    await page.getByRole("button", { name: /^Apply size/ }).click();
    await confirmAction(page, "Apply");
    const measured = row(page, "Predicted and measured", "shop-1").getByRole("cell").last();
    await expect.poll(async () => Number.parseFloat(await measured.innerText()), PATIENCE).toBeGreaterThan(90);
    expect((await traffic.stop()).failures).toEqual([]);
    expect(before).toBeLessThan(0.3);
    expect(await hitRateOf(one, 300)).toBeGreaterThan(0.9);
    expect(await findings()).not.toContain("cache.too-small");
  });

  await test.step("one key is found, viewed with its secret masked, and evicted on both nodes", async () => {
    const serials = () => onEach(async (shop) => [await shop.quote(177), await shop.quote(178)]);
    const before = await serials();
    await page.getByRole("tab", { name: "Entries" }).click();
    await page.getByRole("searchbox", { name: "Search keys" }).fill("177");
    await page.getByRole("button", { name: "View quotes 177" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "View", exact: true }).click();
    await expect(row(page, "Column values", "value.serial")).toContainText(String(before[0][0]));
    await expect(row(page, "Column values", "value.supplierPassword")).toContainText("••••");
    await page.getByRole("button", { name: "Done" }).click();

    await page.getByRole("button", { name: "Invalidate quotes 177" }).click();
    await confirmAction(page, "Invalidate");
    const after = await serials();
    expect(after.map((pair, node) => pair.map((serial, key) => serial === before[node][key]))).toEqual([
      [false, true],
      [false, true],
    ]);
  });

  await test.step("a trial of an expiry ends by itself", async () => {
    const trial = { kind: "cache.configure", entity: "quotes", expiry: 1, nodes: ["shop-2"], revertAfter: "5s" };
    await app.applied(trial);
    await expect.poll(async () => new Set([await other.quote(5), await other.quote(5)]).size).toBe(2);
    await expect
      .poll(async () => (await app.cache("quotes")).nodes.map(({ expiryMs }) => expiryMs))
      .toEqual([3_600_000, 3_600_000]);
  });

  await test.step("a cache in Redis is counted once and cleared once, without KEYS", async () => {
    for (const id of upTo(5)) await one.serial(`/stock/${id}`);
    await other.serial("/stock/1");
    redis.command("set", "session:1", "kept");
    await expect
      .poll(() => app.cache("stock"), PATIENCE)
      .toMatchObject({ shared: true, entries: 5, expiryMs: 600_000, nodes: [{ entries: 5 }, { entries: 5 }] });

    const evicted = await api.act({ kind: "cache.invalidate", entity: "stock", ids: ["1", "2", "9"] }, app.name);
    expect(evicted.body.results).toMatchObject([{ outcome: "applied", affected: 2 }]);
    const cleared = await api.act({ kind: "cache.invalidate", entity: "stock" }, app.name);
    expect(cleared.body.results).toMatchObject([{ outcome: "applied", affected: 3 }]);
    expect(redis.command("--scan").trim()).toBe("session:1");
    const resized = await api.act({ kind: "cache.configure", entity: "stock", size: 5 }, app.name);
    expect(resized).toMatchObject({
      status: 422,
      body: { detail: expect.stringContaining("memory of the whole server") },
    });

    // The steps that follow show that polls and detaching do not wait for a Redis that is down.
    await redis.stop();
  });

  await test.step("a map whose keys lack equals never hits, never expires and keeps growing", async () => {
    const traffic = keepRequesting(async (turn) => {
      await shops[turn % 2].serial("/search/tea");
      await page.waitForTimeout(40);
    }, lifetime);
    await expect
      .poll(findings, { timeout: 180_000 })
      .toEqual(expect.arrayContaining(["cache.never-hits", "cache.no-expiry", "cache.growing"]));
    await traffic.stop();
    await page.goto(`/apps/${app.name}/findings`);
    await expect(page.getByText(/its keys hold a java.lang.StringBuilder/)).toBeVisible();
  });

  await test.step("three hundred caches appear as they are made, and the application can cast each", async () => {
    for (const shelf of upTo(300)) await one.serial(`/shelves/shelf ${shelf}`);
    await expect.poll(() => app.cache("shelf 300")).toMatchObject({ hits: 0, misses: 1 });
    await page.goto(`/apps/${app.name}/caches`);
    await page.getByRole("searchbox", { name: "Filter caches" }).fill("shelf 29");
    await expect(page.getByRole("table", { name: "Caches" }).getByRole("link")).toHaveCount(11);
  });

  await test.step("detaching under load leaves the size, and no thread or MBean", async () => {
    const load = keepRequesting((turn) => one.quote((turn % QUOTES) + 1), lifetime);
    await detach(one.pid);
    expect((await load.stop()).failures).toEqual([]);
    for (const id of upTo(QUOTES)) await one.quote(id);
    expect(await hitRateOf(one, 100)).toBe(1);
    // Not checked here: whether the agent's classes unload. They do not after Redis has been down for minutes.
    const leftOver = async () =>
      [...(await one.threads()), ...(await one.mbeans())].filter((name) => /beandeck/.test(name));
    await expect.poll(leftOver).toEqual([]);
  });
});

for (const options of [{ boot: "2.7" }, { boot: "3", as: "war" }, { boot: "3", as: "with-starter" }] as const) {
  test(`a cache is counted once and resized: ${Object.values(options).join(", ")}`, async ({ app, lifetime }) => {
    const shop = await startBookshop(options, lifetime);
    await app.attach(shop.pid);
    for (const id of [1, 1, 2]) await shop.quote(id);
    await expect.poll(() => app.cache("quotes")).toMatchObject({ hits: 1, misses: 2, size: 20, expiryMs: 3_600_000 });
    expect((await app.list("caches")).filter(({ entity }) => entity === "quotes")).toHaveLength(1);

    await app.applied({ kind: "cache.configure", entity: "quotes", size: 500, expiry: "2h" });
    for (const id of upTo(QUOTES)) await shop.quote(id);
    expect(await hitRateOf(shop, 100)).toBe(1);
  });
}

test("with Jolokia alone, JCache's own MBeans give hits and misses, and nothing can be changed", async ({
  api,
  app,
  lifetime,
}) => {
  const port = await reservePort();
  const flags = [`-javaagent:${sampleJars.jolokia}=host=127.0.0.1,port=${port},discoveryEnabled=false`];
  const shop = await startBookshop({ boot: "3", flags }, lifetime);
  await api.call("POST", "/nodes", { app: app.name, node: "by-hand", url: `127.0.0.1:${port}` });
  await shop.missesAmong(3);
  await shop.missesAmong(3);

  const entity = "example.bookshop.Book";
  const figures = { hits: await shop.ehcacheHits(), unknown: ["size", "expiry", "entries"], capabilities: ["counts"] };
  await expect.poll(() => app.cache(entity)).toMatchObject(figures);
  const cleared = await api.act({ kind: "cache.invalidate", entity }, app.name);
  expect(cleared).toMatchObject({
    status: 422,
    body: { detail: expect.stringContaining("Attach the Beandeck agent") },
  });
});
