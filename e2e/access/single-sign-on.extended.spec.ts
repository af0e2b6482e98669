import { expect, test } from "../support/fixtures";
import { demo } from "../support/outside";

async function signOn(page, username, path = "/") {
  await page.context().clearCookies();
  await page.goto(path);
  await page.getByRole("button", { name: "Continue with the demo's server" }).click();
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password").fill(demo().auth.users.find((user) => user.username === username).password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

const status = async (page, path) => (await page.request.get(`/api/v1${path}`)).status();

test("a group's role and apps follow its user from the authorization server to the page that was asked for", async ({
  page,
  api,
}) => {
  await signOn(page, "support1", "/apps/shop/caches?sort=entity");
  await expect(page.getByRole("button", { name: "Configure Review" })).toBeEnabled();
  await expect(page).toHaveURL(/\/apps\/shop\/caches\?sort=entity$/);
  await expect(page.getByRole("navigation", { name: "Main" })).not.toContainText("auth");
  expect([await status(page, "/apps/auth/tokens"), await status(page, "/users")]).toEqual([403, 403]);
  const { session } = await (await page.request.get("/api/auth/get-session")).json();
  expect(Date.parse(session.expiresAt) - Date.now()).toBeLessThanOrEqual(12 * 3_600_000);

  const user = (await api.get("/users")).items.find(({ email }) => email === "support1@example.test");
  expect(user).toMatchObject({ sso: true, grants: [{ role: "operator", apps: ["shop"] }] });
  expect((await api.call("PATCH", `/users/${user.id}`, { role: "admin" })).status).toBe(409);
});

test("a user with no role is turned away, and so is one whose address a local user has", async ({ page, api }) => {
  await signOn(page, "guest1");
  await expect(page.getByText("None of your groups has a role")).toBeVisible();
  expect(await status(page, "/apps")).toBe(401);

  const { body: namesake } = await api.call("POST", "/users", { email: "manager1@example.test", role: "viewer" });
  await signOn(page, "manager1");
  await expect(page.getByText("Another user of this console has your address")).toBeVisible();
  await api.call("DELETE", `/users/${namesake.id}`, {});
  await signOn(page, "manager1", "/access");
  await expect(page.getByRole("button", { name: "Add a user" })).toBeEnabled();
  await api.call("DELETE", `/users/${(await (await page.request.get("/api/v1/me")).json()).userId}`, {});
});

test("an answer that this browser did not ask for signs nobody in, and the way back stays on the console", async ({
  page,
  baseURL,
}) => {
  await page.context().clearCookies();
  const landing = async (path) =>
    (await page.request.get(`/api/auth/sso/${path}`, { maxRedirects: 0 })).headers().location;
  expect(await landing("callback?code=x&state=y")).toBe(`${baseURL}/?sso=expired`);
  expect(await landing("start?next=//elsewhere.test/")).toContain("code_challenge_method=S256");
  expect(await landing("callback?code=x&state=y")).toBe(`${baseURL}/?sso=failed`);
  expect(await status(page, "/apps")).toBe(401);
});
