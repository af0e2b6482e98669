import { expect, test } from "../support/fixtures";
import type { Shop } from "../support/shop";

/**
 * The contract for every cache provider. The shops have the same tables, entities and addresses, and each has two nodes
 * under the demo's traffic. Shops that share a database need ranges of coupon ids that do not overlap, from `first` on.
 */
export function providerSuite({ get, act, applied, cache, answers, inJvms, sql }: Shop, first: number) {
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
    await expect.poll(async () => (await inJvms("Coupon", "Misses")).every((misses) => misses > 0)).toBe(true);
    const before = await inJvms("Coupon", "Hits");
    for (let read = 0; read < 50; read++) await percent();
    await expect.poll(async () => (await cache("Coupon")).hits).toBeGreaterThanOrEqual(before[0] + before[1] + 100);
    expect((await cache("Coupon")).misses).toBeGreaterThanOrEqual(2);
    const { items } = await get(`caches/Coupon/entries?q=${id}`);
    expect(items).toMatchObject(Array(2).fill({ entries: [{ id, entity: "Coupon", valid: true }] }));
    await expect.poll(() => cache("Review")).toMatchObject({ type: "CACHE", size: 100, entries: 200 });

    const [query] = (await get(`query-caches`)).items;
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
    await expect.poll(() => inJvms("Coupon", "ExpiryMs")).toEqual([null, null]);
  });

  test("a change in PostgreSQL reaches both nodes by itself", async () => {
    await expect
      .poll(async () => (await get(`notifications`)).items.find(({ table }) => /^product$/i.test(table)))
      .toMatchObject({ health: "healthy" });
    const price = () => answers("/products/7", (product) => product.price);
    await price();
    await sql(`update product set price = ${first} where id = 7`);
    await expect.poll(price).toEqual([first, first]);
    const { items } = await get(`coverage`);
    const keptFreshBy = Object.fromEntries(items.map((each) => [each.entity, each.keptFreshBy]));
    expect(keptFreshBy).toMatchObject({ Product: ["notification"], Coupon: [] });
  });

  test("the undersized cache gets a curve and a size, and fills to it", async () => {
    const verdict = async () => (await get(`caches/Review/sizing`)).sizing.verdict;
    await expect.poll(verdict, { timeout: 60_000 }).toMatchObject({ kind: "grow" });
    const { size } = (await verdict()).advice;
    await applied({ kind: "cache.configure", entity: "Review", size });
    await expect.poll(() => inJvms("Review", "Size")).toEqual([size, size]);
    await expect.poll(async () => Math.min(...(await inJvms("Review", "Entries")))).toBeGreaterThan(120);
  });

  test("what is no id, and what is no entity, is refused with its cause", async () => {
    const refresh = (entity, id) => act({ kind: "cache.refresh", entity, id }).then(JSON.stringify);
    expect(await refresh("Coupon", "x")).toContain("does not fit the id of Coupon");
    expect(await refresh("Coupon", "99999")).toContain("There is no Coupon with the id 99999");
    expect(await refresh("Voucher", "1")).toContain("There is no entity");
  });
}

/** What holds on every version of Hibernate, beyond that contract. */
export function hibernateSuite({ applied, cache, answers, sql }: Shop) {
  test("a collection is a cache of its own, and follows its members' table", async () => {
    const count = (product) => answers(`/products/${product}/reviews`, (reviews) => reviews.length);
    expect([await count(3), await count(4), await count(4)].flat()).toEqual(Array(6).fill(10));
    await sql("update review set product_id = 4 where id = 3");
    await expect.poll(async () => [await count(3), await count(4)].flat()).toEqual([9, 9, 11, 11]);
    await expect.poll(async () => (await cache("Product.reviews")).hits).toBeGreaterThan(0);
    const { results } = await applied({ kind: "cache.verify", entity: "Product.reviews" });
    expect(results.map(({ stale }) => stale)).toEqual([[], []]);
  });
}
