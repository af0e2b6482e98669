import { withConnection } from "../../cli/database/connect";
import { confirmAction, expect, row, test } from "../support/fixtures";
import { demo, shopAnswers } from "../support/outside";

const touch = (id: number) =>
  withConnection(demo().shopDatabaseUrl, (shop) =>
    shop.query("update product set price = price + 1 where id = $1", [id]),
  );

test("the feed filters, pauses, and leads to the entry that an event invalidated", async ({ page }) => {
  await page.goto("/apps/shop/notifications");
  await page.getByLabel("Table", { exact: true }).selectOption("product");
  await page.getByLabel("Operation").selectOption("UPDATE");
  await page.getByLabel("Node", { exact: true }).selectOption("shop-2");
  await touch(322);
  await expect(row(page, "Events", "Product 322").first()).toContainText("shop-2");
  await expect(row(page, "Events", /shop-1|INSERT|Order/)).toHaveCount(0);

  await page.getByRole("button", { name: "Pause" }).click();
  await expect(page).toHaveURL(/before=/);
  const running = await page.context().newPage();
  await running.goto("/apps/shop/notifications?table=product&node=shop-2");
  const earlier = await row(page, "Events", "Product 323").count();
  await touch(323);
  await expect(row(running, "Events", "Product 323")).toHaveCount(earlier + 1);
  await page.reload();
  await expect(row(page, "Events", "Product 322").first()).toBeVisible();
  await expect(row(page, "Events", "Product 323")).toHaveCount(earlier);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(row(page, "Events", "Product 323")).toHaveCount(earlier + 1);

  await page.getByRole("link", { name: "Product 322" }).first().click();
  await expect(page.getByRole("searchbox", { name: "Search ids" })).toHaveValue("322");
  await expect(page).toHaveURL(/node=shop-2/);
  // The cache holds the entry weakly, so a garbage collection can take it at any moment.
  await expect(async () => {
    await shopAnswers("/products/322", "price");
    await page.getByRole("button", { name: "Reload" }).click();
    await expect(row(page, "Entries", "322")).toBeVisible({ timeout: 2_000 });
  }).toPass({ timeout: 20_000 });
});

test("a probe gives each node's lag, which is also charted", async ({ page, api }) => {
  await page.goto("/apps/shop/notifications");
  await page.getByRole("button", { name: "Probe now" }).click();
  const results = await confirmAction(page, "Probe");
  expect(results).toEqual([1, 2].map(() => expect.stringMatching(/registered\s+3 of 3\s+lag\s+[\d.]+ ms/)));

  const series = encodeURIComponent('notification_lag_seconds{unit="shop"}');
  const charted = async () => (await api.get(`/apps/shop/history?series=${series}`)).series;
  await expect.poll(async () => (await charted()).filter(({ peaks }) => peaks.some((lag) => lag > 0))).toHaveLength(2);
  for (const name of ["Events/s", "Lag, ms"]) {
    await expect(page.getByRole("region", { name })).toContainText("shop-2");
  }
});

test("a node skips its own inserts, whose ids the database chooses, and hears its sibling's", async ({ api }) => {
  const onNodes = async () =>
    (await api.get("/apps/shop/notifications")).items.find(({ table }) => table === "orders").nodes;
  const didBoth = async () => (await onNodes()).map(({ ownSkipped, events }) => ownSkipped > 0 && events > 0);
  await expect.poll(didBoth, { timeout: 60_000 }).toEqual([true, true]);
});

test("a viewer may not probe or re-register, and a unit without a listener is named", async ({ api, userWithRole }) => {
  const viewer = await userWithRole("viewer");
  for (const kind of ["notification.probe", "notification.reregister"]) {
    expect((await viewer.api.act({ kind })).status).toBe(403);
    expect(JSON.stringify((await api.act({ kind, unit: "reports" })).body)).toContain("listens for changes here");
  }
});
