import { randomUUID } from "node:crypto";
import { apiClient, expect, giveCookie, ON_BOTH, outcomes, test } from "../support/fixtures";
import { cacheInJvm, demo, isActive, oauthClient, onEachShop, tokenId } from "../support/outside";

const ACTIONS = [
  { kind: "cache.configure", entity: "Review", size: 4321 },
  { kind: "cache.refresh", entity: "Coupon", id: "1" },
  { kind: "cache.invalidate", entity: "Coupon" },
  { kind: "cache.verify", entity: "Coupon", repair: true },
  { kind: "pool.resize", pool: "shop", max: 19 },
  { kind: "token.revoke", client: "storefront" },
  { kind: "action.revert", id: randomUUID() },
];

async function documentedRoutes(api) {
  const { paths } = await api.get("/openapi.json");
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => [
      method.toUpperCase(),
      path.replace("/api/v1", "").replace("{app}", "shop").replace("{id}", "1"),
    ]),
  );
}

test("a viewer is refused every action over HTTP", async ({ api, userWithRole }) => {
  const viewer = await userWithRole("viewer");
  const { paths } = await api.get("/openapi.json");
  const kinds = paths["/api/v1/apps/{app}/actions"].post.requestBody.content["application/json"].schema.anyOf.map(
    ({ properties }) => properties.kind.const,
  );
  expect(kinds).toEqual(expect.arrayContaining(ACTIONS.map(({ kind }) => kind)));
  const audit = await api.get("/audit");

  for (const action of [...ACTIONS, ...kinds.map((kind) => ({ kind }))]) {
    const answer = await viewer.api.act(action, action.kind === "token.revoke" ? "auth" : "shop");
    expect(answer, action.kind).toMatchObject({ status: 403, type: "application/problem+json" });
  }
  for (const [method, path] of await documentedRoutes(api)) {
    if (method !== "GET" && !["/me/password", "/mcp"].includes(path))
      expect((await viewer.api.call(method, path, {})).status, path).toBe(403);
  }
  expect((await viewer.api.call("GET", "/users")).status).toBe(403);
  expect((await viewer.api.call("GET", "/apps/shop/caches")).status).toBe(200);
  expect(await api.get("/audit")).toEqual(audit);
  expect(await onEachShop(async (node) => (await cacheInJvm(node, "Review")).Size)).toEqual([100, 100]);
});

test("a viewer finds every action in the page disabled, with the reason", async ({ page, baseURL, userWithRole }) => {
  await giveCookie(page.context(), baseURL, (await userWithRole("viewer")).cookie);
  for (const [path, role, names] of [
    ["/", "operator", ["Raise to 5,000"]],
    ["/apps/shop/caches", "operator", ["Configure Review"]],
    ["/apps/shop/caches/Coupon", "operator", ["Check", "Refresh", "Invalidate", "Configure"]],
    ["/apps/shop/pools", "operator", ["Resize shop"]],
    ["/apps/auth/tokens?client=storefront&status=active", "admin", ["Revoke many", /^Revoke [0-9a-f]{8}/]],
    ["/nodes", "admin", ["Add a JVM", "Edit shop-1", "Remove shop-1"]],
  ]) {
    await page.goto(path);
    for (const name of names) {
      const button = page.getByRole("button", { name }).first();
      await expect(button).toBeDisabled();
      await button.focus();
      await expect(page.getByRole("tooltip").last()).toContainText(`needs the ${role} role`);
      await page.keyboard.press("Enter");
      await expect(page.getByRole("dialog")).toBeHidden();
    }
  }
  await page.goto("/access");
  await expect(page.getByText("Only admins manage access")).toBeVisible();
});

test("an operator tunes caches, and can neither revoke tokens nor add nodes", async ({ userWithRole }) => {
  const { api } = await userWithRole("operator");
  const { access_token } = await oauthClient("jwt").clientCredentials("orders.read");
  expect(outcomes(await api.act({ kind: "cache.refresh", entity: "Coupon", id: "2" }))).toEqual(ON_BOTH);
  expect((await api.act({ kind: "token.revoke", tokenId: tokenId(access_token) }, "auth")).status).toBe(403);
  expect((await api.call("POST", "/nodes", { app: "other", url: demo().shop[0].jolokia })).status).toBe(403);
  expect(await isActive(access_token)).toBe(true);
});

test("signed out, only /healthz answers", async ({ api, baseURL }) => {
  for (const stranger of [apiClient(baseURL), apiClient(baseURL, { authorization: "Bearer bdk_wrong" })]) {
    for (const [method, path] of await documentedRoutes(api))
      expect((await stranger.call(method, path)).status, path).toBe(401);
  }
  expect((await fetch(`${baseURL}/metrics`)).status).toBe(401);
  expect((await fetch(`${baseURL}/healthz`)).status).toBe(200);
  expect((await fetch(`${baseURL}/api/auth/sign-up/email`, { method: "POST" })).status).toBe(404);
});

test("another site cannot act with an admin's cookie", async ({ baseURL, adminCookie }) => {
  const foreign = apiClient(baseURL, { cookie: adminCookie, origin: "http://elsewhere.test" });
  expect((await foreign.act(ACTIONS[0])).status).toBe(403);
});

test("removing a user ends their open stream", async ({ api, baseURL, userWithRole }) => {
  const viewer = await userWithRole("viewer");
  const stream = await fetch(`${baseURL}/api/v1/stream`, { headers: { cookie: viewer.cookie } });
  await api.call("DELETE", `/users/${viewer.id}`);
  expect(await stream.text()).toContain("event: heartbeat");
  expect((await viewer.api.call("GET", "/apps")).status).toBe(401);
});

test("an admin of one app learns nothing of another, and cannot reach the console's own settings", async ({
  api,
  userWithRole,
}) => {
  await api.act({ kind: "token.revoke", subject: "nobody-at-all" }, "auth");
  const { api: limited } = await userWithRole("admin", ["shop"]);
  expect(outcomes(await limited.act({ kind: "cache.refresh", entity: "Coupon", id: "2" }))).toEqual(ON_BOTH);

  for (const [method, path] of await documentedRoutes(api)) {
    const ofAnotherApp = path.startsWith("/apps/shop/");
    if (
      ofAnotherApp ||
      /^\/(users|api-tokens|connection-tests|demo)/.test(path) ||
      (path.startsWith("/nodes") && method !== "GET")
    ) {
      expect(
        (await limited.call(method, path.replace("/shop/", "/auth/"), method === "GET" ? undefined : {})).status,
        path,
      ).toBe(403);
    }
  }
  for (const path of ["/apps", "/nodes", "/audit?limit=500", "/audit/facets", "/audit/export?format=json"]) {
    expect(JSON.stringify(await api.get(path)), path).toContain('"auth"');
    expect(JSON.stringify(await limited.get(path)), path).not.toMatch(/"auth"|auth-1|user\.add/);
  }
  const rule = { name: "Everywhere", finding: "*" };
  expect((await limited.call("POST", "/alert-rules", rule)).status).toBe(403);
  expect((await limited.call("POST", "/silences", { app: "auth", for: "1h", reason: "No" })).status).toBe(403);
});

test("an API token has its role, its apps and its expiry, and no more than its owner", async ({
  api,
  baseURL,
  userWithRole,
}) => {
  const owner = await userWithRole("admin");
  const { body } = await owner.api.call("POST", "/api-tokens", {
    name: "ci",
    role: "Operator",
    apps: ["shop"],
    days: 1,
  });
  expect(Date.parse(body.expiresAt) - Date.parse(body.createdAt)).toBeCloseTo(86_400_000, -4);
  const headers = { authorization: `Bearer ${body.token}` };
  const script = apiClient(baseURL, headers);
  const preview = { ...ACTIONS[0], dryRun: true };
  expect((await script.act(preview)).status).toBe(200);
  expect((await script.call("GET", "/apps/auth/tokens")).body.detail).toBe(
    "This needs the viewer role for auth, and yours is operator for shop.",
  );
  expect(await (await fetch(`${baseURL}/metrics`, { headers })).text()).not.toContain('app="auth"');

  await api.call("PATCH", `/users/${owner.id}`, { role: "viewer" });
  expect((await script.act(preview)).status).toBe(403);
  await api.call("PATCH", `/users/${owner.id}`, { apps: ["auth"] });
  expect((await script.call("GET", "/apps")).status).toBe(401);
});
