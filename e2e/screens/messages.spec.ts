import { expect, test } from "../support/fixtures";
import { demo } from "../support/outside";

test("a connection test's result goes when what it tested is edited", async ({ page }) => {
  await page.goto("/nodes");
  await page.getByRole("button", { name: "Edit shop-1" }).click();
  await page.getByRole("button", { name: "Test connection" }).click();
  await expect(page.getByText("Connected to Jolokia")).toBeVisible();
  await page.getByLabel("Reason").fill("A new password");
  await expect(page.getByText("Connected to Jolokia")).toBeVisible();
  await page.getByLabel("Password", { exact: true }).fill("another");
  await expect(page.getByText("Connected to Jolokia")).toBeHidden();
});

test("the sign-in form says that it is locked only until the lock has ended", async ({ page }) => {
  await page.context().clearCookies();
  await page.clock.install();
  await page.route("**/api/auth/sign-in/email", (route) => route.fulfill({ status: 429 }));
  await page.goto("/");
  await page.getByLabel("E-mail").fill(demo().console.email);
  await page.getByLabel("Password").fill("a guess");
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("Too many attempts")).toBeVisible();
  await page.clock.fastForward(60_000);
  await expect(page.getByText("Too many attempts")).toBeHidden();
});
