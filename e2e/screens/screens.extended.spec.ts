import { readFileSync } from "node:fs";
import { beandeck } from "../support/beandeck";
import { confirmAction, expect, test } from "../support/fixtures";
import { cacheInJvm, demo, oauthClient, shopAnswers } from "../support/outside";

test("the Try it list leads through its three flows", async ({ page, api }) => {
  await page.goto("/");
  const line = (name) => page.getByRole("group", { name });
  const press = (name, button) => line(name).getByRole("button", { name: button }).click();

  await press("Review", "Raise to 5,000");
  await confirmAction(page, "Apply");
  expect((await cacheInJvm(demo().shop[0], "Review")).Size).toBe(5000);
  await api.act({ kind: "cache.configure", entity: "Review", size: 100 });

  await press("Coupon 1", "Change with SQL");
  await expect(line("Coupon 1")).toContainText("stale");
  await press("Coupon 1", "Refresh");
  await confirmAction(page, "Refresh");
  await expect(line("Coupon 1").getByText("fresh", { exact: true })).toBeVisible();

  const { database } = await api.get("/demo/row?table=product");
  await press("Product 1", "Change with SQL");
  await expect(line("Product 1")).toContainText(new RegExp(`database ${Math.floor(database) + 1}\\b.*fresh`));

  await page.getByRole("button", { name: "Obtain two tokens" }).click();
  for (const name of ["JWT", "Opaque token"]) {
    await press(name, "Revoke");
    await confirmAction(page, "Revoke", { nodes: "1 of 1 node" });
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

test("Mod+K reaches a pool, a user and an action, which the keyboard alone carries out", async ({ page }) => {
  const go = async (words, option) => {
    await page.keyboard.press("ControlOrMeta+k");
    await page.getByRole("combobox", { name: "Go to" }).fill(words);
    await expect(page.getByRole("option", { name: option, selected: true })).toBeVisible();
    await page.keyboard.press("Enter");
  };
  await oauthClient("jwt").codeFlow(demo().auth.users.at(-1), "openid");
  await page.goto("/");
  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  await go("default reports", /^default of reports/);
  await expect(page.getByRole("heading", { name: "The pool default of reports, by node" })).toBeVisible();
  await page.keyboard.press("ControlOrMeta+k");
  await page.getByRole("combobox", { name: "Go to" }).fill("rev");
  await expect(page.getByRole("option").first()).toHaveText(/^Review/);
  await page.keyboard.press("Escape");
  await expect(page.getByRole("combobox", { name: "Go to" })).toBeHidden();
  await go("shop-2", /^shop-2 node/);
  await expect(page).toHaveURL(/apps\/shop$/);
  await go("hit rate fallen", /alert rule$/);
  await expect(page.getByRole("tab", { name: "Rules", selected: true })).toBeVisible();
  await go("coupon staleness", /^Staleness/);
  await expect(page.getByRole("tab", { name: "Staleness", selected: true })).toBeVisible();
  await go("guest", /^guest1/);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("guest1");

  await beandeck("demo", "sql", "update coupon set percent = 41 where id = 3");
  await go("refresh coupon", /^Refresh Coupon/);
  await expect(page.getByRole("dialog").getByRole("textbox").first()).toBeFocused();
  await page.keyboard.type("3\n");
  await expect(page.getByLabel("Reason")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Done" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog")).toBeHidden();
  expect(await shopAnswers("/coupons/3", "percent")).toEqual([41, 41]);
});

test("a table exports its figures as numbers, and a formula as text", async ({ page, api }) => {
  const exported = async (within) => {
    const download = page.waitForEvent("download");
    await within.getByRole("button", { name: "CSV" }).first().click();
    return readFileSync(await (await download).path(), "utf8");
  };
  await page.goto("/apps/shop/caches");
  expect(await exported(page)).toMatch(/^\uFEFF"Cache",.*^"Review","shop","CACHE",100,/ms);

  const { body } = await api.call("POST", "/api-tokens", { name: '=1+1,"x"', role: "viewer" });
  await page.goto("/access");
  expect(await exported(page.getByRole("region", { name: "API tokens" }))).toContain(`"'=1+1,""x""","viewer"`);
  await api.call("DELETE", `/api-tokens/${body.id}`, {});
});

test("the API reference shows each action's fields", async ({ page }) => {
  await page.goto("/reference?q=/actions");
  await page.getByText("/api/v1/apps/{app}/actions").click();
  await expect(page.getByText("Idempotency-Key?")).toBeVisible();
  await page.getByText("kind: pool.resize").click();
  await expect(page.getByText("max?", { exact: true })).toBeVisible();
});
