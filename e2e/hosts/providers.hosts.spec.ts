import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hibernateSuite, providerSuite } from "../suites/provider";
import { installation } from "../support/beandeck";
import { apiClient, confirmAction, expect, giveCookie, row, sessionCookie, test } from "../support/fixtures";
import { shopOf } from "../support/shop";

// The contract for cache providers, on the demo's two shops.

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

function demoShop(app, nodes) {
  return shopOf(app, () => ({
    api,
    databaseUrl: demo.shopDatabaseUrl,
    nodes: demo[nodes].map(({ node, url, jolokia }) => ({ node, url, agent: { url: jolokia, ...demo.jolokia } })),
  }));
}

test.describe("shop", () => providerSuite(demoShop("shop", "shop"), 901));
test.describe("shop-hibernate", () => providerSuite(demoShop("shop-hibernate", "shopHibernate"), 911));

test.describe("what only Hibernate has", () => {
  const app = "shop-hibernate";
  const shop = demoShop(app, "shopHibernate");
  const { inJvms, applied } = shop;

  hibernateSuite(shop);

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
      "A cache in Caffeine has no type, refresh settings",
    );
    expect(await refusalOf({ kind: "unit.configure", profiler: "NONE" })).toContain("not offered for Hibernate 7");

    await giveCookie(page.context(), demo.console.url, await sessionCookie(demo.console.url, demo.console));
    await page.goto(`${demo.console.url}/apps/${app}/units`);
    await expect(page.getByText(/The statements of Hibernate 7/)).toBeVisible();
    await page.goto(`${demo.console.url}/apps/${app}/caches`);
    await row(page, "Caches", "Coupon").getByRole("button", { name: "Configure Coupon" }).click();
    await expect(page.getByRole("dialog").getByRole("radio", { name: /SOFT/ })).toHaveCount(0);
    await page.getByRole("textbox", { name: "Size" }).fill("300");
    await page.keyboard.press("Enter");
    await confirmAction(page, "Apply");
    await page.goto(`${demo.console.url}/apps/${app}/caches/Coupon?tab=settings`);
    await expect(page.getByText(/caffeine\.jcache\."coupons"\.policy \{\s+maximum\.size = 300/)).toBeVisible();
  });

  test("its SQL is logged for a while, through the application's own logging", async () => {
    const logged = () =>
      readFileSync(join(site.dataDir, "logs/shop-hibernate-1.log"), "utf8").split("org.hibernate.SQL").length - 1;
    const isLogging = async () => {
      const before = logged();
      await fetch(`${demo.shopHibernate[0].url}/coupons/99999`);
      return logged() > before;
    };
    expect(await isLogging()).toBe(false);
    await applied({ kind: "unit.configure", category: "sql", logLevel: "FINE", revertAfter: "5s" });
    expect(await isLogging()).toBe(true);
    await expect.poll(isLogging).toBe(false);
  });

  test("an N+1 is named by its relation and its method", async () => {
    for (let request = 0; request < 5; request++) await fetch(`${demo.shopHibernate[0].url}/review-counts`);
    const titles = async () =>
      (await shop.get("findings")).items.filter(({ kind }) => kind === "query.n-plus-one").map(({ title }) => title);
    await expect
      .poll(titles, { timeout: 45_000 })
      .toEqual(["CatalogueController.reviewCounts loads Product.reviews row by row"]);
  });

  test("the Try it list leads to an N+1, and from an alert to the method that hoards", async ({ page }) => {
    await giveCookie(page.context(), demo.console.url, await sessionCookie(demo.console.url, demo.console));
    await page.goto(demo.console.url);
    await page.getByRole("button", { name: "List accounts" }).click();
    await expect(page.getByRole("group", { name: "N+1" })).toContainText(/sent|found/);
    await page.getByRole("button", { name: "Print invoices" }).click();
    await expect(page.getByRole("group", { name: "Hoarding" })).toContainText("found");
    const { items } = await api.get("/apps/shop/pools/shop/holders");
    expect(items[0]).toMatchObject({
      node: "shop-1",
      state: "idle-in-transaction",
      sql: "select count(*) from orders where quantity > ?",
    });

    await page.goto(`${demo.console.url}/alerts`);
    await page.getByRole("link", { name: /InvoiceController\.print holds on to connections/ }).click();
    await expect(page.getByRole("tab", { name: "Holders" })).toHaveAttribute("aria-selected", "true");
    await expect(page.getByRole("list", { name: "Findings" })).toContainText(/InvoiceController\.java:\d+/);

    await test.step("the holders are still there when the pool has recovered", async () => {
      const shopPool = async () => (await api.get("/apps/shop/pools")).items.find(({ name }) => name === "shop");
      await expect.poll(shopPool, { timeout: 40_000 }).toMatchObject({ waiting: 0 });
      await page.getByRole("tab", { name: "Use" }).click();
      await page.getByRole("region", { name: "Peak in use" }).getByRole("link").first().click();
      await expect(row(page, "Saturations", "In the application")).not.toHaveCount(0);
      await expect(row(page, "Holders", "InvoiceController.print")).toHaveCount(10);
    });

    await page.goto(demo.console.url);
    await page.getByRole("link", { name: "See the statements" }).click();
    await expect(page.getByRole("list", { name: "Findings" })).toContainText(
      /InvoiceController\.accounts runs a query on orders for each row.*about 40 statements/,
      { timeout: 45_000 },
    );
    await expect(row(page, "Statements", "where customer_id = ?")).toContainText("240");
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
