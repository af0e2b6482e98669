import { carryOut, expect, test } from "./support/fixtures";
import { cacheInJvm, demo } from "./support/outside";

test("the Try it list leads through its three flows", async ({ page, api }) => {
  await page.goto("/");
  const line = (name) => page.getByRole("group", { name });
  const press = (name, button) => line(name).getByRole("button", { name: button }).click();

  await press("Review", "Raise to 5,000");
  await carryOut(page, "Apply");
  expect((await cacheInJvm(demo().shop[0], "Review")).Size).toBe(5000);
  await api.act({ kind: "cache.configure", entity: "Review", size: 100 });

  await press("Coupon 1", "Change with SQL");
  await expect(line("Coupon 1")).toContainText("stale");
  await press("Coupon 1", "Refresh");
  await carryOut(page, "Refresh");
  await expect(line("Coupon 1").getByText("fresh", { exact: true })).toBeVisible();

  const { database } = await api.get("/demo/row?table=product");
  await press("Product 1", "Change with SQL");
  await expect(line("Product 1")).toContainText(new RegExp(`database ${Math.floor(database) + 1}\\b.*fresh`));

  await page.getByRole("button", { name: "Obtain two tokens" }).click();
  for (const name of ["JWT", "Opaque token"]) {
    await press(name, "Revoke");
    await carryOut(page, "Revoke", { nodes: "1 of 1 node" });
    await expect(line(name).getByText("inactive", { exact: true })).toBeVisible();
  }
});

test("Mod+K reaches an entity, whose time range then lives in the address", async ({ page }) => {
  await page.goto("/");
  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  await page.keyboard.press("ControlOrMeta+k");
  await page.getByRole("combobox").fill("coupon");
  await expect(page.getByRole("option", { name: /^Coupon/, selected: true })).toBeVisible();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Coupon" })).toBeVisible();

  await page.getByRole("radio", { name: "1h" }).click();
  await expect(page).toHaveURL(/range=1h/);
  await page.reload();
  await expect(page.getByRole("radio", { name: "1h" })).toBeChecked();
});

test("no screen is wider than a phone", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  const tabs = ["sizing", "staleness", "entries", "settings"].map((tab) => `/caches/Review?tab=${tab}`);
  const ofShop = [
    "",
    "/caches",
    "/caches/Review",
    ...tabs,
    "/units",
    "/units?unit=shop&tab=queries",
    "/pools",
    "/findings",
    "/settings",
    "/notifications",
  ].map((path) => `/apps/shop${path}`);
  for (const path of [
    "/",
    ...ofShop,
    ...["tokens", "tokens?tab=activity", "clients", "clients/storefront", "claim-rules"].map(
      (path) => `/apps/auth/${path}`,
    ),
    "/audit",
    ...["alerts", "rules", "silences", "channels"].map((tab) => `/alerts?tab=${tab}`),
    "/nodes",
    "/access",
  ]) {
    await page.goto(path);
    await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
    await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(390);
  }
});
