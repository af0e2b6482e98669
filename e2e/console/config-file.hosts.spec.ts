// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the configuration file's own variables
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, expect, giveCookie, sessionCookie, test } from "../support/fixtures";
import { type Host, startHost } from "../support/hosts";
import { polls } from "../support/lab";

// A console of its own, started again and again on a file that changes.

test.describe.configure({ mode: "serial" });

let lab: Host;
let own;
let cookie;
let api;

const nodes = () => `
nodes:
  - app: lab
    node: one
    url: "  ${new URL(lab.jolokia.url).host} "
    user: beandeck
    password: \${LAB_PASSWORD}
`;
const SETTINGS = `
apps:
  lab:
    policy: {restoreDrift: Yes}
    caches:
      - {unit: lab, entity: Account, size: 5k, expiry: 10 min}
`;
const ALERTS = `
alerts:
  channels:
    - kind: Webhook
      name: Pager
      url: http://127.0.0.1:9/\${LAB_PASSWORD}
      key: whsec_${"a".repeat(32)}
  rules:
    - {name: Big, metric: cache_entries, above: 1000k, channels: [Pager]}
`;

async function startOn(text) {
  await own.stop();
  const file = join(own.dataDir, "beandeck.yaml");
  writeFileSync(file, `\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
  return own.start("serve", "--config", file);
}

const ACCOUNT = 'beandeck:type=Cache,unit="lab",entity="Account"';
const size = () => lab.askJolokia({ type: "read", mbean: ACCOUNT, attribute: "Size" });
const byTheFile = async () => (await api.get("/audit?actor=Configuration file")).items.map(({ title }) => title);
const ruleNames = async () => (await api.get("/alert-rules")).items.map(({ name }) => name);

test.beforeAll(async () => {
  test.setTimeout(300_000);
  lab = await startHost({ host: "eclipselink-5.0", connector: true });
  own = await installation({ LAB_PASSWORD: lab.jolokia.password, BEANDECK_POLL_SECONDS: "1" });
});
test.afterAll(() => Promise.all([lab?.stop(), own?.remove()]));

test("a mistake stops the start, and names its line", async () => {
  await expect(startOn(SETTINGS.replace("5k", "5.000"))).rejects.toThrow(
    /beandeck\.yaml:6: apps\.lab\.caches\[0]\.size: "5\.000"/,
  );
});

test("the file's node is watched and given its settings, and none of it can be edited away", async () => {
  cookie = await sessionCookie(own.url, signInPrinted(await startOn(nodes() + SETTINGS + ALERTS)));
  api = apiClient(own.url, { cookie });
  await expect.poll(size).toBe(5000);
  expect(await byTheFile()).toHaveLength(5);
  expect(JSON.stringify(await Promise.all(["/audit", "/nodes", "/alert-channels"].map(api.get)))).not.toContain(
    lab.jolokia.password,
  );

  const [node] = (await api.get("/nodes")).items;
  const [setting] = (await api.get("/apps/lab/settings")).items;
  for (const path of [
    `/nodes/${node.id}`,
    `/apps/lab/settings/${setting.id}`,
    "/alert-rules/Big",
    "/alert-channels/Pager",
  ])
    expect((await api.call("DELETE", path, {})).body, path).toMatchObject({
      status: 409,
      detail: expect.stringContaining("configuration file"),
    });
  expect((await api.call("PATCH", "/apps/lab/policy", { restoreDrift: false })).status).toBe(409);
  expect((await api.act({ kind: "cache.configure", unit: "lab", entity: "Account", size: 7 }, "lab")).body.kept).toBe(
    false,
  );
  expect((await api.get("/apps/lab/settings")).items).toMatchObject([{ values: { size: 5000, expiry: "10m" } }]);
});

test("a file that cannot be applied changes nothing, and what a good one leaves out is removed", async () => {
  const [{ id }] = (await api.get("/nodes")).items;
  await expect(startOn(ALERTS.replace("[Pager]", "[Nobody]"))).rejects.toThrow(/there is no channel named "Nobody"/);
  await startOn(nodes().replace("node: one", "node: renamed") + SETTINGS.replace("5k", "6k"));
  expect((await api.get("/nodes")).items).toMatchObject([{ id, node: "renamed" }]);
  await expect.poll(size).toBe(6000);
  expect(await ruleNames()).not.toContain("Big");
  expect((await byTheFile()).slice(0, -5)).toEqual([
    "Remove the alert channel Pager",
    "Remove the alert rule Big",
    "Set the desired setting of the Account cache",
    "Set the node renamed",
  ]);
});

test("read-only mode refuses an admin, and leaves the JVM alone", async ({ page }) => {
  await startOn(`${nodes()}${SETTINGS}readOnly: true`);
  const refused = { status: 403, body: { detail: "The console is in read-only mode." } };
  expect(await api.act({ kind: "cache.invalidate", unit: "lab", entity: "Account" }, "lab")).toMatchObject(refused);
  expect(await api.call("POST", "/api-tokens", { name: "x", role: "viewer" })).toMatchObject(refused);
  await polls(api, { app: "lab" }, 3);
  expect(await size()).toBe(6000);

  await giveCookie(page.context(), own.url, cookie);
  await page.goto(`${own.url}/apps/lab/caches/Country`);
  await page.getByRole("button", { name: "Configure" }).focus();
  await expect(page.getByRole("tooltip").last()).toContainText("read-only mode");
});
