import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, ON_BOTH, outcomes, test } from "../support/fixtures";
import { demo } from "../support/outside";

async function connect(token, options = {}) {
  const client = new Client({ name: "test", version: "1" }, options);
  const requestInit = { headers: { authorization: `Bearer ${token}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL("/api/v1/mcp", demo().console.url), { requestInit }));
  async function call(name, given = {}) {
    const { isError, content } = await client.callTool({ name, arguments: given });
    return isError ? { error: content[0].text } : { body: JSON.parse(content[0].text) };
  }
  return { client, call, toolNames: async () => (await client.listTools()).tools.map(({ name }) => name) };
}

async function assistantWith(api, settings, options) {
  const { body } = await api.call("POST", "/api-tokens", { name: "helper", ...settings });
  return { id: body.id, ...(await connect(body.token, options)) };
}

const RESIZE = { app: "shop", entity: "Product", size: 321, keep: false };

async function sizes(api) {
  return (await api.get("/apps/shop/caches?entity=Product")).items[0].nodes.map(({ size }) => size);
}

for (const mode of ["legacy", "auto"])
  test(`a viewer's assistant reads its own apps, and has no actions (${mode} negotiation)`, async ({ api }) => {
    const { client, call, toolNames } = await assistantWith(
      api,
      { role: "viewer", apps: ["shop"] },
      { versionNegotiation: { mode } },
    );
    expect(client.getNegotiatedProtocolVersion()).toMatch(mode === "auto" ? /^2026/ : /^2025/);
    expect(client.getInstructions()).toContain("Your token's role is viewer for shop. It may not run any action.");
    const names = await toolNames();
    expect(names).toEqual(expect.arrayContaining(["get_apps", "get_findings", "get_pool_holders", "get_audit"]));
    expect(names.filter((name) => !name.startsWith("get_"))).toEqual([]);

    expect((await call("get_apps")).body.items.map(({ name }) => name)).toEqual(["shop"]);
    expect((await call("get_caches", { app: "shop", entity: "Review" })).body.items).toMatchObject([
      { entity: "Review" },
    ]);
    expect((await call("get_tokens", { app: "auth" })).error).toContain("needs the viewer role for auth");
    expect((await call("get_caches", { app: "shop/../auth" })).error).toContain(
      "needs the viewer role for shop/../auth",
    );
    expect((await call("get_caches", {})).error).toBe("app: is required, as text");
    expect((await call("get_caches", { app: "shop", entitiy: "Review" })).error).toBe(
      "entitiy: is not a parameter of this tool",
    );
  });

test("an assistant only previews, unless its token may act", async ({ api }) => {
  const before = await sizes(api);
  const { call } = await assistantWith(api, { role: "admin" });
  expect(outcomes(await call("cache_configure", RESIZE))).toEqual({ "shop-1": "ready", "shop-2": "ready" });
  expect((await call("cache_configure", { ...RESIZE, dryRun: false })).error).toContain("may only preview");
  for (const dryRun of ["false", null, 0])
    expect((await call("cache_configure", { ...RESIZE, dryRun })).error).toContain("dryRun");
  expect(await sizes(api)).toEqual(before);
  expect((await api.call("POST", "/api-tokens", { name: "no", role: "viewer", mayActThroughMcp: true })).status).toBe(
    400,
  );
});

test("an action that an assistant runs is applied, audited as such, and can be reverted", async ({ api, page }) => {
  await page.goto("/access");
  await page.getByRole("button", { name: "Create a token" }).click();
  await page.getByRole("dialog").getByLabel("Name").fill("acting");
  await page.getByRole("radio", { name: "operator" }).check();
  await page.getByLabel("An assistant may act with it").check();
  const created = page.waitForResponse((response) => response.request().method() === "POST");
  await page.getByRole("button", { name: "Create", exact: true }).click();
  const { token, id } = await (await created).json();
  const { call, toolNames } = await connect(token);
  expect(await toolNames()).not.toContain("token_revoke");

  const before = await sizes(api);
  expect((await call("cache_configure", RESIZE)).body.id).toBeNull();
  const applied = await call("cache_configure", { ...RESIZE, dryRun: false, reason: "Asked for" });
  expect(outcomes(applied)).toEqual(ON_BOTH);
  expect(await sizes(api)).toEqual([321, 321]);
  const actor = `${demo().console.email} (API token acting, through MCP)`;
  expect((await api.get("/audit?kind=cache.configure")).items[0]).toMatchObject({
    id: applied.body.id,
    actor,
    reason: "Asked for",
  });
  expect(outcomes(await call("action_revert", { app: "shop", id: applied.body.id, dryRun: false }))).toEqual(ON_BOTH);
  expect(await sizes(api)).toEqual(before);

  await api.call("DELETE", `/api-tokens/${id}`, {});
  await expect(call("get_apps")).rejects.toThrow();
});

test("no assistant is offered a masked value or the console's own settings", async ({ api }) => {
  const { call, toolNames } = await assistantWith(api, { role: "admin", mayActThroughMcp: true });
  const names = await toolNames();
  expect(names).toContain("token_revoke");
  expect(names.filter((name) => /reveal|invoke|users|api_tokens|demo/.test(name))).toEqual([]);
  const disguised = { app: "shop", kind: "cache.reveal", entity: "Product", id: "1", dryRun: false };
  expect((await call("cache_verify", disguised)).error).toContain('Unrecognized key: "id"');
});

test("every tool's schema suits a strict client, and lists only the fields that apply", async ({ api }) => {
  const { tools } = await (await assistantWith(api, { role: "admin" })).client.listTools();
  const ajv = new Ajv2020({ strict: true, validateFormats: false });
  for (const { name, inputSchema } of tools) expect(() => ajv.compile(inputSchema), name).not.toThrow();
  const fieldsOf = (tool) => Object.keys(tools.find(({ name }) => name === tool).inputSchema.properties);
  expect(fieldsOf("cache_configure")).toContain("revertAfter");
  expect(fieldsOf("cache_invalidate")).not.toContain("revertAfter");
});
