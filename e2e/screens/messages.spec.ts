import { expect, test } from "../support/fixtures";
import { demo } from "../support/outside";
import { httpReceiver, SIGNING_KEY } from "../support/receivers";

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

test("a delivered test replaces a channel's earlier failure, until the channel is edited", async ({ page, api }) => {
  const http = await httpReceiver();
  await api.call("POST", "/alert-channels", { name: "mended", kind: "webhook", url: http.url, key: SIGNING_KEY });
  const { items } = await api.get("/alert-channels");
  const failure = { problem: "It answered 503.", triedAt: new Date().toISOString() };
  const json = { items: [{ ...items.find(({ name }) => name === "mended"), ...failure }] };
  await page.route("**/api/v1/alert-channels", (route) => route.fulfill({ json }));
  try {
    await page.goto("/alerts?tab=channels");
    await expect(page.getByText(/^Failed/)).toBeVisible();
    await page.getByRole("button", { name: "Send test" }).click();
    await expect(page.getByText("The test was delivered.")).toBeVisible();
    await expect(page.getByText(/^Failed/)).toBeHidden();
    await page.getByRole("button", { name: "Edit mended" }).click();
    await expect(page.getByText("The test was delivered.")).toBeHidden();
  } finally {
    await api.call("DELETE", "/alert-channels/mended", {});
    await http.close();
  }
});
