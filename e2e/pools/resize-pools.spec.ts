import pg from "pg";
import { withConnection } from "../../cli/database/connect";
import { confirmAction, expect, ON_BOTH, outcomes, row, test } from "../support/fixtures";
import { demo, jolokia, onEachShop } from "../support/outside";

const read = (mbean, attribute) => onEachShop((node) => jolokia(node, { type: "read", mbean, attribute }));

for (const [name, mbean, attribute] of [
  ["shop", "com.zaxxer.hikari:type=PoolConfig (shop)", "MaximumPoolSize"],
  ["default", 'beandeck:type=Pool,unit="reports",name="default"', "Max"],
]) {
  test(`the pool ${name} is resized on both JVMs, and put back`, async ({ page, api }) => {
    const before = await read(mbean, attribute);
    await page.goto("/apps/shop/pools");
    await page.getByRole("button", { name: `Resize ${name}` }).click();
    await page.getByLabel("Maximum").fill("17");
    await page.getByRole("button", { name: "Preview" }).click();
    await confirmAction(page, "Resize");
    expect(await read(mbean, attribute)).toEqual([17, 17]);
    await expect(row(page, "Pools", name).getByRole("cell", { name: "17", exact: true })).toBeVisible();

    const [{ id }] = (await api.get("/audit")).items;
    expect(outcomes(await api.act({ kind: "action.revert", id }))).toEqual(ON_BOTH);
    expect(await read(mbean, attribute)).toEqual(before);
  });
}

test("growing HikariCP serves its waiters, and shrinking it closes connections in the database", async ({ api }) => {
  const resize = async (bounds) => outcomes(await api.act({ kind: "pool.resize", pool: "shop", ...bounds }));
  const { min, max } = (await api.get("/apps/shop/pools")).items.find(({ name }) => name === "shop");
  const database = new pg.Pool({ connectionString: demo().shopDatabaseUrl });
  const count = async (rows) => Number((await database.query(`select count(*) from ${rows}`)).rows[0].count);
  const blocked = () => count("pg_locks where relation = 'coupon'::regclass and not granted");
  const open = () => count("pg_stat_activity where datname = current_database()");
  const locker = await database.connect();
  try {
    expect(await resize({ max: 2 })).toEqual(ON_BOTH);
    // Coupons that do not exist are never cached, so each request holds a connection until the lock goes.
    await locker.query("begin; lock table coupon");
    const requests = demo().shop.flatMap(({ url }) => [1, 2, 3, 4, 5].map((n) => fetch(`${url}/coupons/90000${n}`)));
    await expect.poll(blocked).toBe(4);
    await expect
      .poll(async () => (await api.get("/apps/shop/pools")).items.some(({ waiting }) => waiting >= 6))
      .toBe(true);

    expect(await resize({ min: 12, max: 12 })).toEqual(ON_BOTH);
    await expect.poll(blocked).toBeGreaterThanOrEqual(10);
    await locker.query("rollback");
    expect((await Promise.all(requests)).map(({ status }) => status)).toEqual(Array(10).fill(404));

    const before = await open();
    expect(await resize({ max: 2 })).toEqual(ON_BOTH);
    await expect.poll(open).toBeLessThanOrEqual(before - 6);
  } finally {
    locker.release(true);
    await database.end();
    await resize({ min, max });
  }
});

test("a resize past the database's max_connections is a risk in its preview", async ({ api }) => {
  const risksOf = async (max) =>
    (await api.act({ kind: "pool.resize", pool: "shop", max, dryRun: true })).body.results[0].risks;
  const { rows } = await withConnection(demo().shopDatabaseUrl, (client) => client.query("show max_connections"));
  const half = rows[0].max_connections / 2;
  expect(await risksOf(half + 1)).toEqual([
    expect.stringContaining(`On 2 nodes, the pool shop may open ${2 * half + 2} connections`),
  ]);
  expect(await risksOf(11)).toEqual([]);
});

test("a pool that is too small gets advice, whose trial is measured beside its prediction", async ({ page, api }) => {
  const [{ url }] = demo().shop;
  const trial = { kind: "pool.resize", pool: "shop", max: 1, keep: false };
  const { body: shrunk } = await api.act(trial);
  // Each holds its connection for no time, but long enough for the next to queue behind it.
  const load = () =>
    Promise.all(
      [1, 2, 3, 4, 5, 6].map(async () => {
        for (let request = 0; request < 25; request++)
          await (await fetch(`${url}/invoices/print?seconds=0`, { method: "POST" })).text();
      }),
    );
  try {
    await load();
    await page.goto("/apps/shop/pools?pool=shop&tab=sizing");
    await page.getByRole("button", { name: "Apply maximum 2" }).click();
    await page.getByRole("radio", { name: /Trial/ }).check();
    await confirmAction(page, "Resize", { nodes: "1 of 1 node" });
    await load();
    await expect(row(page, "Predicted and measured", "1 → 2")).toContainText(/%.*%.*%/);
  } finally {
    const [{ id }] = (await api.get("/audit")).items;
    await api.act({ kind: "action.revert", id });
    await api.act({ kind: "action.revert", id: shrunk.id });
  }
  expect(await read("com.zaxxer.hikari:type=PoolConfig (shop)", "MaximumPoolSize")).toEqual([10, 10]);
});
