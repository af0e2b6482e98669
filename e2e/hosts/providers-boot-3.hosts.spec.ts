import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { browseCatalogue } from "../../cli/demo/traffic/traffic";
import { generateSecret } from "../../cli/system/files";
import { Lifetime } from "../../cli/system/lifetime";
import { reservePort } from "../../cli/system/ports";
import { hibernateSuite, providerSuite } from "../suites/provider";
import { beandeckWith } from "../support/beandeck";
import { buildBoot3Shop, startBare, startWithStarter } from "../support/boot-3-shop";
import { apiClient, expect, test } from "../support/fixtures";
import { demo } from "../support/outside";
import { type RunningShop, shopOf } from "../support/shop";

// The contract for cache providers, on Spring Boot 3 and Hibernate 6. One node has the starter, and one is attached.

test.describe.configure({ mode: "serial" });

const APP = "shop-boot-3";
const lifetime = new Lifetime();
let running: RunningShop;
const shop = shopOf(APP, () => running);

test.beforeAll(async () => {
  test.setTimeout(600_000);
  const { url: consoleUrl, apiToken } = demo().console;
  const api = apiClient(consoleUrl, { authorization: `Bearer ${apiToken}` });
  await buildBoot3Shop(lifetime);
  const databaseUrl = await (await startThrowawayPostgres(lifetime)).database("shop", generateSecret());
  const [starter, bare] = await Promise.all([
    startWithStarter(databaseUrl, lifetime),
    startBare(databaseUrl, lifetime),
  ]);
  const nodes = [
    { node: "starter", ...starter },
    { node: "attached", ...bare },
  ];
  running = { api, databaseUrl, nodes };
  // The traffic begins first, because a JVM that is attached to is usually at work.
  for (const { url } of nodes) browseCatalogue(url, lifetime.signal);

  lifetime.defer(async () => {
    const own = (await api.get("/nodes")).items.filter(({ app }) => app === APP);
    for (const { id } of own) await api.call("DELETE", `/nodes/${id}`, {});
  });
  expect((await api.call("POST", "/nodes", { app: APP, node: "starter", ...starter.agent })).body).toHaveProperty("id");
  const attached = await beandeckWith(
    { BEANDECK_URL: consoleUrl, BEANDECK_TOKEN: apiToken },
    ...["attach", String(bare.pid), "--app", APP, "--node", "attached", "--port", String(await reservePort())],
  );
  expect(attached.code, attached.stderr).toBe(0);
});

test.afterAll(() => lifetime.end());

test("both nodes show their unit on Hibernate 6.6", async () => {
  const providers = async () => {
    const unit = (await shop.get("units")).items.find(({ unit }) => unit === "shop");
    return Object.fromEntries(unit?.nodes.map(({ node, provider }) => [node, provider]) ?? []);
  };
  const hibernate = expect.stringMatching(/^Hibernate 6\.6\./);
  await expect.poll(providers).toEqual({ starter: hibernate, attached: hibernate });
});

providerSuite(shop, 901);
hibernateSuite(shop);
