import { beandeck } from "../support/beandeck";
import { confirmAction, expect, ON_BOTH, outcomes, row, test } from "../support/fixtures";
import { shopAnswers } from "../support/outside";

const percents = (id) => shopAnswers(`/coupons/${id}`, "percent");
const prices = (id) => shopAnswers(`/products/${id}`, "price");

/** Caches a coupon on both nodes, then changes it behind their backs. */
async function makeStale(id) {
  const [old] = await percents(id);
  const changed = (old % 50) + 1;
  await beandeck("demo", "sql", `update coupon set percent = ${changed} where id = ${id}`);
  expect(await percents(id)).toEqual([old, old]);
  return { old, changed };
}

test("a coupon changed with SQL stays old until it is refreshed in the console", async ({ page }) => {
  const { old, changed } = await makeStale(7);
  await page.goto("/apps/shop/caches");
  await page.getByRole("link", { name: "Coupon" }).click();
  await page.getByRole("button", { name: "Refresh" }).click();
  await page.getByRole("textbox", { name: "Id" }).fill("7");
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog")).toContainText("Nothing has changed yet");
  expect(await percents(7)).toEqual([old, old]);

  await confirmAction(page, "Refresh");
  expect(await percents(7)).toEqual([changed, changed]);
});

test("a product changed with SQL becomes fresh by itself, and the event shows in the feed", async ({ page }) => {
  await page.goto("/apps/shop/notifications?table=product");
  await expect(row(page, "Registered tables", "healthy")).toHaveCount(3);
  const [old] = await prices(321);
  const changed = Math.floor(old) + 1;

  await beandeck("demo", "sql", `update product set price = ${changed} where id = 321`);
  await expect.poll(() => prices(321), { timeout: 5_000 }).toEqual([changed, changed]);
  for (const node of ["shop-1", "shop-2"]) {
    await expect(row(page, "Events", "Product 321").filter({ hasText: node }).first()).toContainText("UPDATE");
  }
});

test("invalidating one id leaves the others, and invalidating the type reaches them all", async ({ page, api }) => {
  const [one, other] = [await makeStale(8), await makeStale(9)];
  expect(outcomes(await api.act({ kind: "cache.invalidate", entity: "Coupon", id: "8" }))).toEqual(ON_BOTH);
  expect([await percents(8), await percents(9)].flat()).toEqual([one.changed, one.changed, other.old, other.old]);

  await page.goto("/apps/shop/caches/Coupon");
  await page.getByRole("button", { name: "Invalidate" }).click();
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Invalidate", { confirmWith: "shop" });
  expect(await percents(9)).toEqual([other.changed, other.changed]);
});

test("a check names the stale entry, and repairs it only on request", async ({ api }) => {
  const { old, changed } = await makeStale(10);
  const { body } = await api.act({ kind: "cache.verify", entity: "Coupon" });
  expect(body.results.map(({ stale }) => stale)).toEqual([["10"], ["10"]]);
  expect(await percents(10)).toEqual([old, old]);

  await api.act({ kind: "cache.verify", entity: "Coupon", repair: true });
  expect(await percents(10)).toEqual([changed, changed]);
});

test("a stale entry stays listed through a sample, until it is refreshed or repaired", async ({ page, api }) => {
  for (const id of [11, 12]) await makeStale(id);
  await api.act({ kind: "cache.verify", entity: "Coupon" });
  await api.act({ kind: "cache.verify", entity: "Coupon", sample: 1 });
  await page.goto("/apps/shop/caches/Coupon?tab=staleness");
  await expect(page.getByRole("tab", { name: "Staleness" })).toContainText("4 across 2 nodes");
  await expect(page.getByText("4 stale entries across 2 nodes, with 2 ids.")).toBeVisible();

  await api.act({ kind: "cache.refresh", entity: "Coupon", id: "11" });
  await expect(page.getByText("2 stale entries across 2 nodes, with 1 id.")).toBeVisible();
  const { body } = await api.act({ kind: "cache.verify", entity: "Coupon", repair: true });
  expect(body.results[0].reason).toMatch(/stale: 12\. Repaired 1 entry\.$/);
  await expect(page.getByRole("table", { name: "Stale entries" })).toBeHidden();
});

test("a preview refuses what the node would, for an entity or an id that is not cached", async ({ api }) => {
  const keptOut = "DailyReport is kept out of the shared cache by its mapping.";
  for (const [action, reason = keptOut] of [
    [{ kind: "cache.configure", size: 50 }],
    [{ kind: "cache.invalidate" }],
    [{ kind: "cache.invalidate", id: "1" }],
    [{ kind: "cache.refresh", id: "1" }],
    [{ kind: "cache.verify" }],
    [{ kind: "cache.reveal", id: "1" }],
    [{ kind: "cache.reveal", entity: "Coupon", id: "987654" }, "The Coupon with the id 987654 is not cached."],
  ]) {
    const { body } = await api.act({ entity: "DailyReport", ...action, dryRun: true });
    expect(JSON.stringify(body), action.kind).toContain(reason);
    expect(JSON.stringify(body), action.kind).not.toContain('"ready"');
  }
});
