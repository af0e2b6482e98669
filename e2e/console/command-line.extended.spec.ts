import { randomUUID } from "node:crypto";
import { beandeck, beandeckWith } from "../support/beandeck";
import { apiClient, expect, ON_BOTH, outcomes, test } from "../support/fixtures";
import { cacheInJvm, demo, isActive, oauthClient, onEachShop, tokenId } from "../support/outside";

const sizes = () => onEachShop(async (node) => (await cacheInJvm(node, "Customer")).Size);
const run = (...args) => beandeckWith({}, "run", ...args);

test("it lists apps, caches, pools and tokens, as tables and as JSON", async () => {
  const { access_token } = await oauthClient("opaque").clientCredentials("orders.read");
  expect(await beandeck("apps")).toMatch(/^shop +2\/2 /m);
  expect(await beandeck("caches", "shop")).toMatch(/^Review +shop +CACHE +100 /m);
  expect(JSON.parse(await beandeck("pools", "shop", "--json")).items).toContainEqual(
    expect.objectContaining({ name: "shop" }),
  );
  const listed = await beandeck("tokens", "auth", "--client", "demo-opaque", "--status", "Active", "--limit", "1");
  expect(listed).toMatch(new RegExp(`^ID .*\n${tokenId(access_token)} +access .*\n$`));
});

test("it previews, applies and reverts, and takes values as people type them", async () => {
  const before = await sizes();
  const change = ["cache.configure", "shop", "--entity", "Customer", "--size", "5k", "--expiry", "10 min"];
  expect(await run(...change, "--dry-run")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/shop-2 +ready .*-> 5,000/),
  });
  expect(await sizes()).toEqual(before);

  const { id } = JSON.parse((await run(...change, "--json")).stdout);
  expect(await sizes()).toEqual([5000, 5000]);
  expect((await run("action.revert", "shop", "--id", id)).code).toBe(0);
  expect(await sizes()).toEqual(before);

  const { access_token } = await oauthClient("jwt").clientCredentials("orders.read");
  expect((await run("token.revoke", "auth", "--token-id", tokenId(access_token))).code).toBe(0);
  expect(await isActive(access_token)).toBe(false);
});

test("it exits with 2 when a node refuses, and with 1 and the cause when nothing ran", async ({ baseURL }) => {
  const configure = ["cache.configure", "shop", "--entity", "Product"];
  expect(await run(...configure, "--type", "none")).toMatchObject({
    code: 2,
    stdout: expect.stringContaining("Order refers to it"),
  });
  expect(await run(...configure, "--size", "5.000")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('size: "5.000" is not'),
  });
  expect(await beandeckWith({ BEANDECK_TOKEN: "bdk_wrong" }, "apps", "--url", ` ${baseURL.slice(7)} `)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("valid API token"),
  });
  // The demo's token goes to the demo alone.
  expect((await beandeckWith({}, "apps", "--url", demo().shop[0].url)).stderr).toContain("Set BEANDECK_TOKEN");
});

test("a request that is sent again under its Idempotency-Key runs once", async ({ api, baseURL }) => {
  const reason = randomUUID();
  const keyed = apiClient(baseURL, { authorization: `Bearer ${demo().console.apiToken}`, "idempotency-key": reason });
  const request = { kind: "cache.invalidate", entity: "Coupon", reason };
  const answers = await Promise.all([1, 2, 3].map(() => keyed.act(request)));
  answers.push(await keyed.act({ reason, entity: "Coupon", kind: "cache.invalidate" }));

  const { items } = await api.get(`/audit?q=${reason}`);
  expect(items).toHaveLength(1);
  for (const answer of answers) expect([answer.body.id, outcomes(answer)]).toEqual([items[0].id, ON_BOTH]);
  expect((await keyed.act({ ...request, entity: "Review" })).status).toBe(422);
  expect(
    (await run("cache.invalidate", "shop", "--entity", "Coupon", "--reason", reason, "--idempotency-key", reason))
      .stdout,
  ).toContain(items[0].id);
});
