import { execFileSync } from "node:child_process";
import { tool } from "../operations/support";
import { startAuthSite } from "../support/auth-cluster";
import { AWKWARD } from "../support/awkward";
import { applied, awaitUnits } from "../support/lab";
import { httpReceiver, SIGNING_KEY } from "../support/receivers";
import { deckForTests, expect, proxyTo, test } from "./rig";

const deck = deckForTests();

test("a JVM's names and an admin's reasons pass unchanged through pages, history, metrics, alerts and exports", async ({
  lab,
  lifetime,
  page,
}) => {
  // No Java class can have such a name, so the proxy gives it to one.
  const proxy = await proxyTo(lab, lifetime);
  proxy.editSnapshots(({ caches }) => {
    for (const cells of caches.rows) if (cells[0] === "Country") cells[0] = AWKWARD;
  });
  const app = AWKWARD.replace(/[/\\\n\r]/g, "");
  const inApp = `/apps/${encodeURIComponent(app)}`;
  await deck.watch(app, proxy.jolokia);
  const hook = await httpReceiver();
  lifetime.defer(hook.close);
  await deck.api.call("POST", "/alert-channels", { name: "hook", kind: "webhook", url: hook.url, key: SIGNING_KEY });
  const rule = { name: "Entries", metric: "cache_entries", below: 1e6, for: "0s", labels: { entity: AWKWARD } };
  expect((await deck.api.call("POST", "/alert-rules", rule)).status).toBe(201);

  await deck.open(page, `${inApp}/caches`);
  const link = page.getByRole("table", { name: "Caches" }).getByRole("link", { name: "HYPERLINK" });
  expect(await link.textContent()).toBe(AWKWARD);
  await link.click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(AWKWARD);
  const series = encodeURIComponent(`cache_entries{entity=${JSON.stringify(AWKWARD)},unit="lab"}`);
  await expect.poll(async () => (await deck.api.get(`${inApp}/history?series=${series}`)).series).toHaveLength(1);

  const read = async (path) => (await fetch(deck.url + path, { headers: { cookie: deck.cookie } })).text();
  const metrics = await read("/metrics");
  execFileSync(tool("promtool"), ["check", "metrics"], { input: metrics });
  expect(metrics).toContain(`entity="${AWKWARD.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`);
  await expect
    .poll(() => hook.requests.map(({ json }) => json.data).find(({ rule }) => rule === "Entries"))
    .toMatchObject({ app, labels: { entity: AWKWARD } });

  const reason = AWKWARD;
  const refreshed = await deck.api.act({ kind: "cache.invalidate", entity: "Profile", reason }, app);
  expect(refreshed.body.results).toMatchObject([{ outcome: "applied" }]);
  const refused = await deck.api.act({ kind: "cache.refresh", entity: "Profile", id: AWKWARD }, app);
  expect(JSON.stringify(refused.body)).toContain(JSON.stringify(AWKWARD).slice(1, -1));

  const found = async (q) =>
    (await deck.api.get(`/audit?${new URLSearchParams({ q, kind: "cache.invalidate" })}`)).items;
  expect(await found("100%_")).toMatchObject([{ app, reason }]);
  expect(await found("1%0")).toEqual([]);
  expect(await read("/api/v1/audit/export")).toContain(`"'${reason.replaceAll('"', '""')}"`);
  for (const path of ["/", "/audit", "/alerts", "/nodes"]) {
    await page.goto(deck.url + path);
    await expect(page.getByRole("main").getByText("HYPERLINK").filter({ visible: true }).first()).toBeVisible();
    await expect(page.locator("marquee")).toHaveCount(0);
  }
  expect(deck.output()).not.toContain('"level":"error"');
});

test("an id passes unchanged from a real table through the connector to the page, and back", async ({ lab, page }) => {
  const literal = `'${AWKWARD.replaceAll("'", "''")}'`;
  await lab.sql("alter table country alter column id varchar(200)");
  await lab.sql(`insert into country (id, name) values (${literal}, 'before')`);
  expect(await lab.find("Country", AWKWARD)).toMatchObject({ name: "before" });
  await lab.sql(`update country set name = 'after' where id = ${literal}`);
  await deck.watch("lab", lab.jolokia);
  await awaitUnits(deck.api, { app: "lab" });

  await deck.open(page, "/apps/lab/caches/Country?tab=entries");
  await page.getByRole("searchbox", { name: "Search ids" }).fill("100%_");
  await expect(page.getByRole("table").getByText("HYPERLINK")).toHaveText(AWKWARD);
  await expect(page.locator("marquee")).toHaveCount(0);
  const checked = await deck.api.act({ kind: "cache.verify", entity: "Country" }, "lab");
  expect(checked.body.results[0].stale).toEqual([AWKWARD]);
  await applied(deck.api, { app: "lab" }, { kind: "cache.refresh", entity: "Country", id: AWKWARD });
  expect(await lab.find("Country", AWKWARD)).toEqual({ id: AWKWARD, name: "after" });
});

test("a client's name passes unchanged through the ledger, its filters, the pages and a revocation", async ({
  lifetime,
  page,
}) => {
  // OAuth allows a client only printable ASCII.
  const [name] = AWKWARD.split("\n");
  const site = await startAuthSite(lifetime);
  const settings = { AUTH_CLIENTS_2_ID: name };
  const auth = await site.prepareAuth("auth", await site.database("auth"), settings);
  await auth.start();
  const authorization = `Basic ${btoa([name, site.user.password].map(encodeURIComponent).join(":"))}`;
  const body = new URLSearchParams({ grant_type: "client_credentials" });
  const { access_token } = await (
    await fetch(`${auth.url}/oauth2/token`, { method: "POST", headers: { authorization }, body })
  ).json();
  expect(await site.introspect(auth, access_token)).toMatchObject({ active: true, client_id: name });
  await deck.watch("auth", auth.jolokia);

  const tokens = async () => (await deck.api.get(`/apps/auth/tokens?${new URLSearchParams({ client: name })}`)).items;
  await expect.poll(tokens).toMatchObject([{ client: name }]);
  for (const path of ["/apps/auth/tokens", "/apps/auth/clients"]) {
    await deck.open(page, path);
    await expect(page.getByRole("main").getByText("HYPERLINK").filter({ visible: true }).first()).toHaveText(name);
    await expect(page.locator("marquee")).toHaveCount(0);
  }
  await applied(deck.api, { app: "auth" }, { kind: "token.revoke", client: name });
  expect((await site.introspect(auth, access_token)).active).toBe(false);
});
