import { readFileSync } from "node:fs";
import { join } from "node:path";
import { withConnection } from "../cli/database/connect";
import { installation } from "./support/beandeck";
import { apiClient, carryOut, expect, giveCookie, row, sessionCookie, test } from "./support/fixtures";

// One contract for both providers. The two shops have the same tables, entities and addresses.

test.describe.configure({ mode: "serial" });

let site;
let demo;
let api;

test.beforeAll(async () => {
  test.setTimeout(400_000);
  site = await installation();
  await site.start("demo", "--hibernate");
  demo = JSON.parse(readFileSync(join(site.dataDir, "demo.json"), "utf8"));
  api = apiClient(demo.console.url, { authorization: `Bearer ${demo.console.apiToken}` });
});

test.afterAll(() => site?.remove());

const sql = (statement) => withConnection(demo.shopDatabaseUrl, (db) => db.query(statement));

function shopOf(app, nodes) {
  const cache = async (entity) => (await api.get(`/apps/${app}/caches`)).items.find((each) => each.entity === entity);
  return {
    cache,
    answers: (path, pick) =>
      Promise.all(
        demo[nodes].map(async ({ url }) =>
          fetch(url + path).then((got) => (got.ok ? got.json().then(pick) : got.status)),
        ),
      ),
    /** Asks the JVMs themselves. */
    inJvms: (entity, attribute) =>
      Promise.all(
        demo[nodes].map(async ({ jolokia }) => {
          const mbean = `beandeck:type=Cache,unit="shop",entity="${entity}"`;
          const authorization = `Basic ${btoa(`${demo.jolokia.user}:${demo.jolokia.password}`)}`;
          const headers = { authorization, "content-type": "application/json" };
          const body = JSON.stringify({ type: "read", mbean, attribute });
          return (await (await fetch(`${jolokia}/`, { method: "POST", headers, body })).json()).value;
        }),
      ),
    async applied(action) {
      const { body } = await api.act(action, app);
      expect(body.results, JSON.stringify(body)).toMatchObject([{ outcome: "applied" }, { outcome: "applied" }]);
      return body;
    },
  };
}

for (const [app, nodes, first] of [
  ["shop", "shop", 901],
  ["shop-hibernate", "shopHibernate", 911],
] as const) {
  test.describe(app, () => {
    const { cache, answers, inJvms, applied } = shopOf(app, nodes);

    /** A coupon that the demo's traffic never reads, in the cache of both nodes. */
    async function cachedCoupon(offset) {
      const id = first + offset;
      await sql(`insert into coupon values (${id}, 'CONTRACT', 10)`);
      const percent = () => answers(`/coupons/${id}`, (coupon) => coupon.percent);
      expect(await percent()).toEqual([10, 10]);
      return { id: String(id), percent, change: (to) => sql(`update coupon set percent = ${to} where id = ${id}`) };
    }

    test("hits, misses and entries are counted, for entities and for queries", async () => {
      const { id, percent } = await cachedCoupon(0);
      const before = await inJvms("Coupon", "Hits");
      for (let read = 0; read < 50; read++) await percent();
      await expect.poll(async () => (await cache("Coupon")).hits).toBeGreaterThanOrEqual(before[0] + before[1] + 100);
      expect((await cache("Coupon")).misses).toBeGreaterThanOrEqual(2);
      const { items } = await api.get(`/apps/${app}/caches/Coupon/entries?q=${id}`);
      expect(items).toMatchObject(Array(2).fill({ entries: [{ id, entity: "Coupon", valid: true }] }));
      await expect.poll(() => cache("Review")).toMatchObject({ type: "CACHE", size: 100, entries: 200 });

      const [query] = (await api.get(`/apps/${app}/query-caches`)).items;
      expect(Math.min(query.hits, query.misses, query.entries)).toBeGreaterThan(0);
      await applied({ kind: "query-cache.clear", query: query.query });
    });

    test("a stale entry is found with its column, shown beside its row, and refreshed", async () => {
      const { id, percent, change } = await cachedCoupon(1);
      await change(20);
      const { results } = await applied({ kind: "cache.verify", entity: "Coupon" });
      const columns = [expect.stringMatching(/^percent$/i)];
      expect(results).toMatchObject(Array(2).fill({ stale: [id], differences: [{ id, deleted: false, columns }] }));
      expect(JSON.stringify(await applied({ kind: "cache.reveal", entity: "Coupon", id }))).toContain(
        '"cached":"10","stored":"20"',
      );
      expect(await percent()).toEqual([10, 10]);

      await applied({ kind: "cache.refresh", entity: "Coupon", id });
      await change(30);
      expect(await percent()).toEqual([20, 20]);
      await applied({ kind: "cache.verify", entity: "Coupon", repair: true });
      expect(await percent()).toEqual([30, 30]);
    });

    test("invalidating one id or all makes the next read reload", async () => {
      const [one, other] = [await cachedCoupon(2), await cachedCoupon(3)];
      await Promise.all([one.change(20), other.change(20)]);
      await applied({ kind: "cache.invalidate", entity: "Coupon", id: one.id });
      expect([await one.percent(), await other.percent()].flat()).toEqual([20, 20, 10, 10]);
      await applied({ kind: "cache.invalidate", entity: "Coupon" });
      expect(await other.percent()).toEqual([20, 20]);
    });

    test("an expiry takes effect live, and is undone", async () => {
      const { percent, change } = await cachedCoupon(4);
      await change(20);
      const { id } = await applied({ kind: "cache.configure", entity: "Coupon", expiry: "1s" });
      await expect.poll(percent).toEqual([20, 20]);
      await applied({ kind: "action.revert", id });
      expect(await inJvms("Coupon", "ExpiryMs")).toEqual([null, null]);
    });

    test("a change in PostgreSQL reaches both nodes by itself", async () => {
      await expect
        .poll(async () =>
          (await api.get(`/apps/${app}/notifications`)).items.find(({ table }) => /^product$/i.test(table)),
        )
        .toMatchObject({ health: "healthy" });
      const price = () => answers("/products/7", (product) => product.price);
      await price();
      await sql(`update product set price = ${first} where id = 7`);
      await expect.poll(price).toEqual([first, first]);
      const { items } = await api.get(`/apps/${app}/coverage`);
      const keptFreshBy = Object.fromEntries(items.map((each) => [each.entity, each.keptFreshBy]));
      expect(keptFreshBy).toMatchObject({ Product: ["notification"], Coupon: [] });
    });

    test("the undersized cache gets a curve and a size, and fills to it", async () => {
      const verdict = async () => (await api.get(`/apps/${app}/caches/Review/sizing`)).sizing.verdict;
      await expect.poll(verdict, { timeout: 60_000 }).toMatchObject({ kind: "grow" });
      const { size } = (await verdict()).advice;
      await applied({ kind: "cache.configure", entity: "Review", size });
      expect(await inJvms("Review", "Size")).toEqual([size, size]);
      await expect.poll(async () => Math.min(...(await inJvms("Review", "Entries")))).toBeGreaterThan(120);
    });

    test("what is no id, and what is no entity, is refused with its cause", async () => {
      const refresh = (entity, id) => api.act({ kind: "cache.refresh", entity, id }, app).then(JSON.stringify);
      expect(await refresh("Coupon", "x")).toContain("does not fit the id of Coupon");
      expect(await refresh("Coupon", "99999")).toContain("There is no Coupon with the id 99999");
      expect(await refresh("Voucher", "1")).toContain("There is no entity");
    });
  });
}

test.describe("what only Hibernate has", () => {
  const app = "shop-hibernate";
  const { cache, answers, inJvms, applied } = shopOf(app, "shopHibernate");

  test("a collection is a cache of its own, and follows its members' table", async () => {
    const count = (product) => answers(`/products/${product}/reviews`, (reviews) => reviews.length);
    expect([await count(3), await count(4), await count(4)].flat()).toEqual(Array(6).fill(10));
    await sql("update review set product_id = 4 where id = 3");
    await expect.poll(async () => [await count(3), await count(4)].flat()).toEqual([9, 9, 11, 11]);
    await expect.poll(async () => (await cache("Product.reviews")).hits).toBeGreaterThan(0);
    const { results } = await applied({ kind: "cache.verify", entity: "Product.reviews" });
    expect(results.map(({ stale }) => stale)).toEqual([[], []]);
  });

  test("a kept size returns after a restart, and is exported as Caffeine's", async () => {
    await applied({ kind: "cache.configure", entity: "Customer", size: 77 });
    await site.run("demo", "restart", "shop-hibernate-2");
    await expect.poll(() => inJvms("Customer", "Size")).toEqual([77, 77]);
    const { persistenceXml } = await api.get(`/apps/${app}/settings`);
    expect(persistenceXml).toContain("Customer needs size 77 in Caffeine");
    expect(persistenceXml).not.toContain("eclipselink");
  });

  test("what it cannot do is refused before anything is sent, and the pages say so", async ({ page }) => {
    const refusalOf = async (action) => JSON.stringify((await api.act({ ...action, dryRun: true }, app)).body);
    expect(await refusalOf({ kind: "cache.configure", entity: "Review", type: "SOFT" })).toContain(
      "A cache in Caffeine has no type to change",
    );
    expect(await refusalOf({ kind: "unit.configure", logLevel: "FINE" })).toContain("not offered for Hibernate 7");

    await giveCookie(page.context(), demo.console.url, await sessionCookie(demo.console.url, demo.console));
    await page.goto(`${demo.console.url}/apps/${app}/units`);
    await expect(page.getByText(/cache locks are not offered for Hibernate 7/)).toBeVisible();
    await page.goto(`${demo.console.url}/apps/${app}/caches`);
    await row(page, "Caches", "Coupon").getByRole("button", { name: "Configure Coupon" }).click();
    await expect(page.getByRole("dialog").getByRole("radio", { name: /SOFT/ })).toHaveCount(0);
    await page.getByRole("textbox", { name: "Size" }).fill("300");
    await page.keyboard.press("Enter");
    await carryOut(page, "Apply");
    await page.goto(`${demo.console.url}/apps/${app}/caches/Coupon?tab=settings`);
    await expect(page.getByText(/caffeine\.jcache\."coupons"\.policy \{\s+maximum\.size = 300/)).toBeVisible();
  });

  test("the next start without the option has the default demo's apps alone", async () => {
    await site.stop();
    await site.start("demo");
    expect((await api.get("/apps")).items.map(({ name }) => name)).toEqual(["auth", "shop"]);
    await expect(site.run("demo", "restart", "shop-hibernate-1")).rejects.toThrow(
      "only in `beandeck demo --hibernate`",
    );
  });
});
