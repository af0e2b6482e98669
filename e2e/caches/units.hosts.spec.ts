import { confirmAction, expect, row, test } from "../support/fixtures";
import { hostForTests, SECRET } from "../support/hosts";
import { applied, awaitUnits, cacheOf, ONE_NODE } from "../support/lab";

const lab = hostForTests({ host: "eclipselink-4.0", connector: true });
test.beforeEach(({ api }) => awaitUnits(api, lab));

const details = async (api) => (await api.get(`/apps/${lab.app}/units/lab`)).items[0];
const timers = async (api) => (await api.get(`/apps/${lab.app}/timed-reverts`)).items;

test("a unit's page shows how it is set up, with its password masked", async ({ page }) => {
  await page.goto(`/apps/${lab.app}/units?unit=lab`);
  await expect(page.getByRole("region", { name: "Set at start" })).toContainText(
    /EclipseLink 4\.0.*jdbc:h2:.*RESOURCE_LOCAL/s,
  );
  await expect(page.getByRole("region", { name: "Properties" })).toContainText(/jdbc\.password\s*••••/);
  expect(await page.content()).not.toContain(SECRET);
});

test("a log level returns by itself after the chosen time", async ({ page, api }) => {
  await page.goto(`/apps/${lab.app}/units?unit=lab`);
  await page.getByRole("button", { name: "Change the log level" }).click();
  await page.getByLabel("Category").selectOption("sql");
  await page.getByLabel("Revert after").fill("6s");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Apply", ONE_NODE);
  await lab.loadAll("Seat");
  await expect.poll(lab.log).toMatch(/FROM SEAT/i);
  await expect(page.getByText("It is reverted on lab-1")).toBeVisible();

  await expect(page.getByText("It is reverted on lab-1")).toBeHidden();
  await lab.loadAll("Parcel");
  expect(lab.log()).not.toMatch(/FROM PARCEL/i);
  expect((await api.get(`/audit?app=${lab.app}`)).items[0]).toMatchObject({
    actor: "Beandeck",
    title: "Revert: Set the sql log level of lab to FINE, for 6s",
    results: [{ outcome: "applied" }],
  });
});

test("overlapping timers end at the first value, and a revert by hand stops a timer", async ({ api }) => {
  const { logLevel } = await details(api);
  await applied(api, lab, { kind: "unit.configure", unit: "lab", logLevel: "SEVERE", revertAfter: "2s" });
  await applied(api, lab, { kind: "unit.configure", unit: "lab", logLevel: "OFF", revertAfter: "4s" });
  await expect.poll(() => timers(api)).toEqual([]);
  expect((await details(api)).logLevel).toBe(logLevel);

  const { id } = await applied(api, lab, { kind: "unit.configure", unit: "lab", logLevel: "OFF", revertAfter: "1h" });
  expect(await timers(api)).toMatchObject([{ id, nodes: ["lab-1"] }]);
  await applied(api, lab, { kind: "action.revert", id });
  expect(await timers(api)).toEqual([]);
});

test("a timer waits for a node that is down, and ends when that node restarts", async ({ api }) => {
  await applied(api, lab, { kind: "unit.configure", unit: "lab", logLevel: "OFF", revertAfter: "3s" });
  await lab.halt();
  const [{ dueAt }] = await timers(api);
  await expect.poll(async () => (await timers(api))[0].dueAt).not.toBe(dueAt);

  await lab.restart();
  await expect.poll(() => timers(api)).toEqual([]);
  expect((await details(api)).logLevel).not.toBe("OFF");
});

test("the profiler and the statement cache change from the page, and hits are still counted", async ({ page, api }) => {
  await page.goto(`/apps/${lab.app}/units?unit=lab`);
  await page.getByRole("button", { name: "Change the profiler" }).click();
  await page.getByRole("radio", { name: /^PerformanceProfiler/ }).check();
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Apply", { ...ONE_NODE, confirmWith: lab.app });
  for (const _ of [1, 2]) await lab.find("Country", "FR");
  await expect.poll(lab.log).toContain("Begin profile");
  await expect.poll(() => cacheOf(api, lab, "Country")).toMatchObject({ hits: 1, misses: 1 });
  await page.getByRole("button", { name: "Revert now" }).click();
  await confirmAction(page, "Revert", ONE_NODE);

  await page.getByRole("button", { name: "Change the statement cache" }).click();
  await page.getByLabel("Size", { exact: true }).fill("75");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Apply", ONE_NODE);
  await page.getByRole("button", { name: "Clear the statement cache" }).click();
  await confirmAction(page, "Clear", ONE_NODE);
  const inJvm = await lab.askJolokia({ type: "read", mbean: 'beandeck:type=Unit,unit="lab"', attribute: "Details" });
  expect(JSON.parse(inJvm)).toMatchObject({ profiler: "NONE", statementCache: { enabled: true, size: 75 } });
});

test("the page ranks queries, and names who holds a lock and who waits", async ({ page, api }) => {
  await applied(api, lab, { kind: "unit.reset-queries", unit: "lab" });
  for (const entity of ["Device", "Device", "Device", "Note"]) await lab.loadAll(entity);
  await page.goto(`/apps/${lab.app}/units?unit=lab&tab=queries`);
  await expect(page.getByRole("table", { name: "Queries" }).getByRole("row").nth(1)).toContainText(/FROM DEVICE\s*3/i);

  await lab.failOptimisticLock();
  await lab.holdLock("Account", 2);
  await page.getByRole("tab", { name: "Locks" }).click();
  await expect(row(page, "Cache locks", "Account 2")).toContainText(/lab-lock-holder\s*lab-lock-waiter/);
  await expect(row(page, "Optimistic lock failures", "Account")).toContainText("1");
  await lab.releaseLock();
});

test("bad input names its cause and changes nothing", async ({ api }) => {
  const before = await details(api);
  for (const [change, status, cause] of [
    [{ unit: "lab", logLevel: "LOUD" }, 400, "must be one of OFF"],
    [{ unit: "lab", logLevel: "inherit" }, 400, "only a category"],
    [{ unit: "lab", logLevel: "FINE", category: "sequel" }, 422, 'no log category "sequel"'],
    [{ unit: "lab", logLevel: "FINE", revertAfter: "15" }, 400, "needs a unit"],
    [{ unit: "lab", statementCacheSize: -1 }, 400, "statementCacheSize"],
    [{ unit: "nowhere", logLevel: "FINE" }, 404, "archive and lab"],
    [{ logLevel: "FINE" }, 422, 'Name one with "unit"'],
    [{ kind: "unit.reset-queries", unit: "lab", revertAfter: "1m" }, 400, "cannot be reverted"],
  ]) {
    const answer = await api.act({ kind: "unit.configure", ...change }, lab.app);
    expect([answer.status, answer.body.detail]).toEqual([status, expect.stringContaining(cause)]);
  }
  expect(await details(api)).toEqual(before);
});
