import { expect, row, test } from "../support/fixtures";

test("the coupon has nothing to keep it fresh on two nodes, until it is given an expiry", async ({ page, api }) => {
  await page.goto("/apps/shop/caches");
  await page.getByRole("tab", { name: "Freshness" }).click();
  await expect(page.getByRole("table", { name: "Coverage" }).getByRole("row").nth(1)).toContainText(
    /Coupon.*nothing.*Each of the 2 nodes/s,
  );
  await expect(row(page, "Coverage", "Product")).toContainText(/notification\s*none/);
  await expect(row(page, "Coverage", "DailyReport")).toBeHidden();

  const { body } = await api.act({ kind: "cache.configure", entity: "Coupon", expiry: "10m" });
  await expect(row(page, "Coverage", "Coupon")).toContainText(/expiry after 10m\s*none/);
  await api.act({ kind: "action.revert", id: body.id });
});
