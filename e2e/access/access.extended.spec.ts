import { apiClient, expect, giveCookie, row, sessionCookie, test } from "../support/fixtures";
import { demo } from "../support/outside";

async function signIn(page, email, password) {
  await page.getByLabel("E-mail").fill(email);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

async function takeSecret(page) {
  const secret = await page.getByRole("dialog").locator("pre").innerText();
  await page.getByRole("button", { name: "Done" }).click();
  return secret;
}

test("an admin adds a user, who signs in at the page they were sent to and changes their password", async ({
  page,
}) => {
  const email = `on-call-${Date.now()}@example.test`;
  await page.goto("/access");
  await page.getByRole("button", { name: "Add a user" }).click();
  await page.getByLabel("E-mail").fill(email);
  await page.getByRole("radio", { name: /^operator/ }).check();
  await page.getByRole("button", { name: "Add", exact: true }).click();
  const password = await takeSecret(page);
  await expect(row(page, "Users", email)).toContainText("operator");

  await page.goto("about:blank");
  await page.context().clearCookies();
  await page.goto("/apps/shop/pools");
  await signIn(page, email, "not the password");
  await expect(page.getByText("The e-mail address or the password is wrong.")).toBeVisible();
  await signIn(page, email, password);
  await expect(page.getByRole("button", { name: "Resize shop" })).toBeEnabled();

  await page.getByRole("button", { name: "Account" }).click();
  await page.getByRole("menuitem", { name: "Change password" }).click();
  await page.getByLabel("Current password").fill(password);
  await page.getByLabel("New password").fill("a longer pass phrase");
  await page.getByRole("button", { name: "Change password" }).click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  await signIn(page, email, "a longer pass phrase");

  await page.getByRole("button", { name: "Account" }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
});

test("an admin who resets their own password can read it, and is told when signing out fails", async ({
  page,
  baseURL,
  userWithRole,
}) => {
  const { email, id, api: elsewhere, ...user } = await userWithRole("admin");
  await giveCookie(page.context(), baseURL, await sessionCookie(baseURL, { email, password: user.password }));
  await page.goto("/access");
  await page.getByRole("button", { name: `Edit ${email}` }).click();
  await page.getByLabel("Give yourself a new password").check();
  await page.getByRole("button", { name: "Save" }).click();
  const password = await takeSecret(page);
  expect((await page.request.get("/api/v1/me")).status()).toBe(200);
  expect((await elsewhere.call("GET", "/me")).status).toBe(401);
  const cookie = await sessionCookie(baseURL, { email, password });

  await page.route("**/api/auth/sign-out", (route) => route.abort(), { times: 1 });
  await page.getByRole("button", { name: "Account" }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page.getByRole("dialog", { name: "You are still signed in" })).toContainText("did not answer");
  await page.getByRole("button", { name: "Try again" }).click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  await apiClient(baseURL, { cookie }).call("DELETE", `/users/${id}`, {});
});

test("an API token has its role and no more, until it is removed", async ({ page, api, baseURL }) => {
  await page.goto("/access");
  await page.getByRole("button", { name: "Create a token" }).click();
  await page.getByLabel("Name").fill("scraper");
  await page.getByRole("button", { name: "Create", exact: true }).click();
  const token = await takeSecret(page);
  const headers = { authorization: `Bearer ${token}` };

  const metrics = await (await fetch(`${baseURL}/metrics`, { headers })).text();
  expect(metrics).toMatch(/^beandeck_cache_hits_total{app="shop",node="shop-1",unit="shop",entity="Review"} \d+$/m);
  expect((await apiClient(baseURL, headers).act({ kind: "cache.invalidate", entity: "Coupon" })).status).toBe(403);
  expect(JSON.stringify([await api.get("/api-tokens"), await api.get("/audit")])).not.toContain(token);

  await page.getByRole("button", { name: "Remove scraper" }).click();
  await page.getByLabel("Type scraper to confirm").fill("scraper");
  await page.getByRole("button", { name: "Remove", exact: true }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
  expect((await fetch(`${baseURL}/metrics`, { headers })).status).toBe(401);
});

test("the last admin can be neither removed nor demoted", async ({ api }) => {
  const { id } = (await api.get("/users")).items.find(({ email }) => email === demo().console.email);
  expect((await api.call("DELETE", `/users/${id}`)).status).toBe(409);
  expect((await api.call("PATCH", `/users/${id}`, { role: "viewer" })).status).toBe(409);
});
