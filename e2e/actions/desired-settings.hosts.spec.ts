import { randomUUID } from "node:crypto";
import { confirmAction, expect, outcomes, test } from "../support/fixtures";
import { hostForTests, watchHost } from "../support/hosts";
import { awaitUnits, findingsOf, polls } from "../support/lab";

const app = `kept-${randomUUID().slice(0, 6)}`;
const CONNECTED = { host: "eclipselink-5.0", connector: true } as const;
const one = hostForTests(CONNECTED, { app, node: "one" });
const two = hostForTests(CONNECTED, { app, node: "two" });

const mbean = (entity) => `beandeck:type=Cache,unit="lab",entity="${entity}"`;
const inJvm = (host, entity, attribute = "Size") => host.askJolokia({ type: "read", mbean: mbean(entity), attribute });
const sizes = (entity) => Promise.all([one, two].map((host) => inJvm(host, entity)));
const behindItsBack = (host, entity, options) =>
  host.askJolokia({ type: "exec", mbean: mbean(entity), operation: "configure", arguments: [options, ""] });

const configure = (api, entity, change) => api.act({ kind: "cache.configure", unit: "lab", entity, ...change }, app);
const revert = (api, { body: { id } }) => api.act({ kind: "action.revert", id }, app);
const settings = (api) => api.get(`/apps/${app}/settings`);
const desired = async (api, entity) => (await settings(api)).items.find(({ subject }) => subject.entity === entity);
const states = async (api, entity) => (await desired(api, entity)).nodes.map(({ state }) => state);
const byTheConsole = async (api) =>
  (await api.get(`/audit?app=${app}&limit=500`)).items.filter(({ actor }) => actor === "Beandeck");

test.beforeEach(async ({ api }) => {
  await awaitUnits(api, one);
  await api.call("PATCH", `/apps/${app}/policy`, { restoreDrift: false, unattendedTypeChanges: false });
  for (const { id } of (await settings(api)).items) await api.call("DELETE", `/apps/${app}/settings/${id}`, {});
});

test("a restarted node is given what was kept, loses what was just for now, and its type waits", async ({
  api,
  page,
}) => {
  await configure(api, "Account", { size: 700, expiry: "10m", alwaysRefresh: true });
  const preview = await configure(api, "Country", { type: "FULL", size: 70, dryRun: true });
  expect(preview.body.followUps).toEqual([expect.stringContaining("is not given type FULL automatically")]);
  await configure(api, "Country", { type: "FULL", size: 70 });
  await api.act({ kind: "pool.resize", unit: "lab", pool: "default", max: 9 }, app);
  expect((await configure(api, "Device", { size: 71, keep: false })).body.kept).toBe(false);
  expect((await configure(api, "Seat", { size: 72, nodes: ["one"] })).body.kept).toBe(false);
  expect((await configure(api, "Seat", { size: 72, nodes: ["one"], keep: true })).status).toBe(400);
  await configure(api, "Account", { size: 5, nodes: ["one"] });
  await expect.poll(() => states(api, "Account")).toEqual(["temporary", "in-place"]);

  await one.restart();
  const everyState = async () => (await settings(api)).items.map(({ nodes }) => nodes[0].state);
  await expect.poll(everyState).toEqual(["in-place", "held-back", "in-place"]);
  expect(await one.askJolokia({ type: "read", mbean: mbean("Account") })).toMatchObject({
    Size: 700,
    ExpiryMs: 600_000,
    Flags: ["alwaysRefresh"],
  });
  expect(await one.askJolokia({ type: "read", mbean: mbean("Country") })).toMatchObject({
    Size: 70,
    Type: "SOFT_WEAK",
  });
  expect(
    await one.askJolokia({ type: "read", mbean: 'beandeck:type=Pool,unit="lab",name="default"', attribute: "Max" }),
  ).toBe(9);
  expect([await inJvm(one, "Device"), await inJvm(one, "Seat")]).toEqual([100, 100]);
  expect(await findingsOf(api, one, "setting.")).toMatchObject([
    { kind: "setting.held-back", evidence: expect.stringContaining("no @Version") },
  ]);

  await page.goto(`/apps/${app}/settings`);
  await expect(page.getByRole("listitem").filter({ hasText: "Country" })).toContainText("Held back on one");
  await page.getByRole("button", { name: "Change" }).click();
  await page.getByRole("checkbox", { name: /Apply a type change unattended/ }).check();
  await page.getByRole("button", { name: "Save" }).click();
  await expect.poll(() => inJvm(one, "Country", "Type")).toBe("FULL");
});

test("drift is reported, and restored once the policy says so", async ({ api }) => {
  await configure(api, "Note", { size: 300 });
  await behindItsBack(two, "Note", "size=7");
  await expect.poll(() => states(api, "Note")).toEqual(["in-place", "drifted"]);
  await polls(api, one, 1);
  expect(await sizes("Note")).toEqual([300, 7]);
  expect(await findingsOf(api, one, "setting.")).toMatchObject([
    { evidence: "It has size 7, and should have size 300." },
  ]);

  await api.call("PATCH", `/apps/${app}/policy`, { restoreDrift: true });
  await expect.poll(() => states(api, "Note")).toEqual(["in-place", "in-place"]);
  expect(await sizes("Note")).toEqual([300, 300]);
  expect((await byTheConsole(api))[0]).toMatchObject({
    reason: "It had been changed outside the console.",
    results: [{ node: "two", before: { size: 7 } }],
  });
});

test("a node that joins is given what it can take, refuses the rest once, and is part of a revert", async ({ api }) => {
  const first = await configure(api, "Profile", { size: 200 });
  const second = await configure(api, "Profile", { size: 400 });
  await configure(api, "Parcel", { expiry: "1h" });
  const stock = await watchHost({ host: "eclipselink-5.0", connector: false }, { app, node: "stock" });
  try {
    await expect.poll(() => states(api, "Profile")).toEqual(["in-place", "in-place", "in-place"]);
    await expect.poll(() => states(api, "Parcel")).toEqual(["in-place", "refused", "in-place"]);
    await polls(api, one, 2);
    const refusals = (await byTheConsole(api)).filter(({ input }) => input.entity === "Parcel");
    expect(refusals).toMatchObject([
      { results: [{ outcome: "refused", reason: expect.stringContaining("connector") }] },
    ]);
    expect(await findingsOf(api, one, "setting.")).toMatchObject([{ kind: "setting.refused" }]);

    expect(outcomes(await revert(api, second))).toEqual({ one: "applied", stock: "applied", two: "applied" });
    expect((await desired(api, "Profile")).values).toEqual({ size: 200 });
    const { body } = await revert(api, first);
    expect(body.results.map(({ after }) => after.size)).toEqual([100, 100, 100]);
    expect(await desired(api, "Profile")).toBeUndefined();
    expect(await sizes("Profile")).toEqual([100, 100]);
  } finally {
    await stock.stop();
  }
});

test("a deployment with another default is called out, and the export gives a node the settings by itself", async ({
  api,
}) => {
  await configure(api, "OtherNote", { type: "SOFT", size: 250, expiry: "5m" });
  await api.act({ kind: "pool.resize", unit: "lab", pool: "reports", max: 6 }, app);
  await two.restart({ "eclipselink.cache.size.OtherNote": "900" });
  await expect
    .poll(() => findingsOf(api, one, "setting.default"))
    .toMatchObject([
      { severity: "warning", evidence: expect.stringContaining("now starts with size 900, and used to with size 100") },
    ]);
  await expect.poll(() => inJvm(two, "OtherNote")).toBe(250);
  const [{ action }] = await findingsOf(api, one, "setting.default");
  await api.act(action.request, app);
  expect(await findingsOf(api, one, "setting.default")).toEqual([]);

  const { items, persistenceXml } = await settings(api);
  expect(persistenceXml).toContain("<!-- OtherNote needs @Cache for expiry 5m");
  for (const { id } of items) await api.call("DELETE", `/apps/${app}/settings/${id}`, {});
  const exported = [...persistenceXml.matchAll(/<property name="(.+)" value="(.+)"\/>/g)];
  await two.restart(Object.fromEntries(exported.map(([, name, value]) => [name, value])));
  expect(await two.askJolokia({ type: "read", mbean: mbean("OtherNote") })).toMatchObject({ Type: "SOFT", Size: 250 });
});

test("a trial on one node is charted beside the others, and reverts by itself or is rolled out", async ({
  page,
  api,
}) => {
  expect(outcomes(await configure(api, "Vehicle", { size: 333, nodes: ["one"], revertAfter: "1s" }))).toEqual({
    one: "applied",
  });
  await expect.poll(() => sizes("Vehicle")).toEqual([100, 100]);

  await page.goto(`/apps/${app}/caches/Vehicle`);
  await page.getByRole("button", { name: "Configure" }).click();
  await page.getByRole("textbox", { name: "Size" }).fill("444");
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByRole("radio", { name: /^Trial/ }).check();
  await confirmAction(page, "Apply", { nodes: "1 of 1 node" });
  expect(await sizes("Vehicle")).toEqual([444, 100]);
  await expect(page.getByText("another value is on trial")).toBeVisible();
  const cache = (await api.get(`/apps/${app}/caches`)).items.find(({ entity }) => entity === "Vehicle");
  expect(cache).toMatchObject({ size: 100, differs: [], nodes: [{ size: 444, onTrial: ["size"] }, { size: 100 }] });
  expect(await findingsOf(api, one, "cache.nodes-disagree")).not.toContainEqual(
    expect.objectContaining({ subject: { unit: "lab", entity: "Vehicle" } }),
  );
  const chart = page.getByRole("region", { name: /the trial beside the other nodes/ });
  await expect(chart).toContainText("Trial on oneOther nodes");
  const lines = async () => {
    for (const host of [one, two]) await host.find("Vehicle", 1);
    return chart.locator("path.recharts-line-curve").count();
  };
  await expect.poll(lines).toBe(2);
  await expect(chart.locator("[data-markers] path").first()).toHaveAttribute("d", /^M\d/);
  expect(await desired(api, "Vehicle")).toBeUndefined();
  await page.getByRole("button", { name: "Roll out" }).click();
  await expect(page.getByRole("dialog")).toContainText("Nothing has changed yet");
  await expect(page.getByRole("dialog").getByRole("checkbox")).toHaveCount(0);
  await confirmAction(page, "Roll out");
  expect(await sizes("Vehicle")).toEqual([444, 444]);
  expect((await desired(api, "Vehicle")).values).toEqual({ size: 444 });
  expect((await api.get(`/apps/${app}/timed-reverts`)).items).toEqual([]);

  await page.goto(`/audit?app=${app}`);
  const revertButton = page.getByRole("button", { name: "Revert Set the Vehicle cache to size 444", exact: true });
  await revertButton.click();
  await confirmAction(page, "Revert");
  expect(await sizes("Vehicle")).toEqual([100, 100]);
  await expect(page.getByRole("button", { name: /^Revert Set the Vehicle cache/ })).toHaveCount(0);
});

test("a change made since the preview is not overwritten, and changes sent at once take turns", async ({
  page,
  api,
}) => {
  await page.goto(`/apps/${app}/caches/Device`);
  await page.getByRole("button", { name: "Configure" }).click();
  await page.getByRole("textbox", { name: "Size" }).fill("11");
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog")).toContainText("Nothing has changed yet");
  await configure(api, "Device", { size: 22 });
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(page.getByRole("dialog")).toContainText("It has been changed since: the node has size 22");
  expect(await sizes("Device")).toEqual([22, 22]);

  const answers = await Promise.all([31, 32, 33, 34, 35].map((size) => configure(api, "Device", { size })));
  const [last] = await sizes("Device");
  const befores = answers.map(({ body }) => body.results[0].before.size);
  expect([...befores, last].sort()).toEqual([22, 31, 32, 33, 34, 35]);
  expect(await sizes("Device")).toEqual([last, last]);
  expect((await desired(api, "Device")).values).toEqual({ size: last });

  const expecting = { expect: { one: { size: last }, two: { size: last } } };
  const rivals = await Promise.all([41, 42].map((size) => configure(api, "Device", { size, ...expecting })));
  expect(rivals.map((answer) => outcomes(answer).one).sort()).toEqual(["applied", "refused"]);
});

test("an app is renamed from its page, and its settings and audit log follow", async ({ page, api }) => {
  const kept = await configure(api, "Seat", { size: 555 });
  await page.goto(`/apps/${app}`);
  await page.getByRole("button", { name: "Rename" }).click();
  await page.getByLabel("New name").fill(`${app}-new`);
  await page.getByRole("dialog").getByRole("button", { name: "Rename" }).click();
  try {
    await expect(page.getByRole("heading", { name: `${app}-new`, level: 1 })).toBeVisible();
    expect((await api.get(`/apps/${app}-new/settings`)).items).toMatchObject([{ values: { size: 555 } }]);
    await api.act({ kind: "action.revert", id: kept.body.id }, `${app}-new`);
    expect(await sizes("Seat")).toEqual([100, 100]);
  } finally {
    await api.call("POST", "/app-renames", { from: `${app}-new`, to: app });
  }
});
