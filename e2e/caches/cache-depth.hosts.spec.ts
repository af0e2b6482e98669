import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cacheAnnotation } from "../../lib/features/caches/actions/permanent-configuration";
import { confirmAction, expect, giveCookie, row, test } from "../support/fixtures";
import { hostForTests } from "../support/hosts";
import { built } from "../support/hosts/build";
import { applied, awaitUnits, cacheOf, ONE_NODE } from "../support/lab";

const lab = hostForTests({ host: "eclipselink-5.0", connector: true });
test.beforeEach(({ api }) => awaitUnits(api, lab));

const pageOf = (entity, tab) => `/apps/${lab.app}/caches/${entity}?unit=lab&tab=${tab}`;

test("a scheduled check raises a finding and a chart, and the page repairs what it lists", async ({ page, api }) => {
  await lab.loadAll("Profile");
  await lab.sql("update profile_detail set biography = 'Rewritten' where id = 2");
  await page.goto(pageOf("Profile", "staleness"));
  await expect(page.getByText("What a check cannot see")).toBeVisible();
  await page.getByRole("button", { name: "Schedule" }).click();
  await page.getByLabel("Every").fill("5s");
  await page.getByRole("button", { name: "Save" }).click();

  await expect(row(page, "Stale entries", "2")).toContainText(/biography changed/i);
  await expect(page.getByRole("region", { name: "Stale entries found" }).getByRole("application")).toBeVisible();
  expect((await api.get(`/apps/${lab.app}/findings`)).items[0]).toMatchObject({
    kind: "cache.stale",
    action: { request: { kind: "cache.verify", repair: true } },
  });

  await page.getByRole("button", { name: "Repair" }).click();
  await confirmAction(page, "Repair", ONE_NODE);
  expect((await lab.find("Profile", 2)).biography).toBe("Rewritten");
  await lab.sql("delete from profile_detail where id = 4; delete from profile where id = 4");
  await expect(row(page, "Stale entries", "4")).toContainText("deleted");

  await page.getByRole("button", { name: "Checked every 5s" }).click();
  await page.getByRole("button", { name: "Stop checking" }).click();
  await expect(page.getByRole("button", { name: "Schedule" })).toBeVisible();
  const { items } = await api.get(`/audit?app=${lab.app}`);
  expect(items.map(({ kind }) => kind)).toEqual([
    "check-schedule.remove",
    "cache.verify",
    "check-schedule.set",
    "node.add",
  ]);
});

test("a check keeps to its sample and its rate, and shows its progress", async ({ page, api }) => {
  await applied(api, lab, { kind: "cache.configure", entity: "Account", unit: "lab", type: "FULL" });
  await lab.loadAll("Account");
  await page.goto(pageOf("Account", "overview"));
  await page.getByRole("button", { name: "Check" }).click();
  await page.getByLabel("Sample").fill("120");
  await page.getByLabel("Rate", { exact: true }).fill("20");
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Check" }).click();
  await expect(page.getByRole("status", { name: "Progress" })).toContainText(/[1-9]\d* of 120 compared/);
  await expect(page.getByRole("dialog")).toContainText("None of 120 entries stale, in a sample of the 301 cached");
});

test("a check that outlasts its caller is settled in the audit log, with what it found", async ({ api }) => {
  await lab.loadAll("Account");
  await lab.sql("update account set owner = 'Unseen' where id = 300");
  const { body } = await api.act(
    { kind: "cache.verify", entity: "Account", unit: "lab", rate: 10, repair: true },
    lab.app,
  );
  expect(body.results).toMatchObject([
    { outcome: "unknown", reason: expect.stringContaining("The check is still running") },
  ]);
  await expect
    .poll(async () => (await api.get(`/audit?app=${lab.app}`)).items.find(({ id }) => id === body.id).results)
    .toMatchObject([{ outcome: "applied", stale: ["300"] }]);
});

test("anyone browses ids, and only an admin sees values, on the record", async ({
  page,
  api,
  baseURL,
  userWithRole,
}) => {
  await lab.loadAll("Account");
  await lab.sql("update account set owner = 'Somebody Else' where id = 9007199254740993");
  await page.goto(pageOf("Account", "entries"));
  await expect(page.getByRole("navigation", { name: "Pages" })).toContainText("1–50 of 301");
  await page.getByRole("button", { name: "Next" }).click();
  await expect(page.getByRole("button", { name: "View Account 100", exact: true })).toBeVisible();
  await page.getByLabel("Search ids").fill("740993");
  await expect(row(page, "Entries", "9007199254740993")).toContainText(/valid\s*1\s*\d+s/);

  await page.getByRole("button", { name: "View Account 9007199254740993" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "View" }).click();
  await expect(row(page, "Column values", /owner/i)).toContainText(/Past 2\^53\s*Somebody Else/);
  const [entry] = (await api.get(`/audit?app=${lab.app}`)).items;
  expect(entry.title).toBe("View the values of Account 9007199254740993");
  expect(JSON.stringify(entry)).not.toMatch(/Past 2|Somebody/);

  const operator = await userWithRole("operator");
  expect(
    (await operator.api.act({ kind: "cache.reveal", entity: "Account", unit: "lab", id: "1" }, lab.app)).status,
  ).toBe(403);
  await giveCookie(page.context(), baseURL, operator.cookie);
  await page.reload();
  await expect(page.getByRole("button", { name: "View Account 9007199254740993" })).toBeDisabled();
});

test("a refresh setting changes live, and the page says how to keep it", async ({ page }) => {
  await lab.loadAll("Seat");
  await lab.sql("update seat set holder = 'Late guest' where hall = 'A' and number = 1");
  await lab.loadAll("Seat");
  expect((await lab.find("Seat", ["A", 1])).holder).toBe("Guest A1");

  await page.goto(pageOf("Seat", "settings"));
  await expect(page.getByRole("region", { name: "Settings" })).toContainText(/Isolation\s*SHARED/);
  await page.getByRole("button", { name: "Turn on alwaysRefresh" }).click();
  await confirmAction(page, "Apply", ONE_NODE);
  await lab.loadAll("Seat");
  expect((await lab.find("Seat", ["A", 1])).holder).toBe("Late guest");
  await expect(page.getByRole("figure", { name: "the annotation" })).toContainText("alwaysRefresh = true");
  await expect(page.getByRole("figure", { name: "the properties" })).toContainText(
    '"eclipselink.cache.type.Seat" value="SoftWeak"',
  );
});

test("the annotation that the page gives for any setting compiles against EclipseLink", () => {
  const settings = {
    ...{ type: "HARD_WEAK", size: 5, isolation: "PROTECTED", expiryMs: null, expiresAt: "03:08:09" },
    ...{ alwaysRefresh: true, refreshOnlyIfNewer: true, disableHits: true },
    ...{ coordinationType: "INVALIDATE_CHANGED_OBJECTS", changeNotificationType: "NONE" },
  };
  const annotations = [settings, { ...settings, type: "CACHE", expiryMs: 2 ** 38, expiresAt: null }].map(
    cacheAnnotation,
  );
  const source = test.info().outputPath("Annotated.java");
  const classes = annotations.map((annotation, index) => `${annotation} class Entity${index} {}`);
  writeFileSync(source, ["import org.eclipse.persistence.annotations.*;", ...classes].join("\n"));
  const javac = spawnSync("javac", ["-proc:none", "-cp", built("eclipselink-5.0", "lib", "*"), source], {
    encoding: "utf8",
  });
  expect(javac.status, javac.stderr).toBe(0);
});

test("entries expire at a time of day, and a revert takes that back", async ({ api }) => {
  const [{ timeZone }] = (await api.get(`/apps/${lab.app}/caches/Parcel/settings`)).items;
  const time = new Date(Date.now() + 5_000).toLocaleTimeString("en-GB", { timeZone });
  const { id } = await applied(api, lab, { kind: "cache.configure", entity: "Parcel", expiry: `at ${time}` });
  await lab.find("Parcel", ["DHL", 1]);
  await lab.sql("update parcel set destination = 'Moved' where number = 1");
  await expect.poll(async () => (await lab.find("Parcel", ["DHL", 1])).destination).toBe("Moved");
  await applied(api, lab, { kind: "action.revert", id });
  expect(await cacheOf(api, lab, "Parcel")).toMatchObject({ expiresAt: null, expiryMs: null });
});

test("several caches are resized and invalidated together, each with its own audit entry", async ({ page, api }) => {
  await Promise.all([lab.find("Note", 1), lab.find("OtherNote", 1)]);
  await lab.sql("update note set text = 'New'; update other_note set text = 'New'");
  await page.goto(`/apps/${lab.app}/caches`);
  for (const entity of ["Note", "OtherNote"])
    await page.getByRole("checkbox", { name: `Select ${entity}`, exact: true }).check();
  const dialog = page.getByRole("dialog");
  const bulk = async (name) =>
    page.getByRole("toolbar", { name: "Selected caches" }).getByRole("button", { name }).click();

  await bulk("Configure");
  await dialog.getByLabel("Size", { exact: true }).fill("321");
  await dialog.getByRole("button", { name: "Preview" }).click();
  await dialog.getByRole("button", { name: "Apply" }).click();
  await expect(dialog).toContainText("Applied and read back in 2 of 2 cases");
  await dialog.getByRole("button", { name: "Done" }).click();
  const sizes = await lab.askJolokia({ type: "read", mbean: "beandeck:type=Cache,*", attribute: "Size" });
  expect(Object.values(sizes).filter(({ Size }) => Size === 321)).toHaveLength(2);

  await bulk("Invalidate");
  await dialog.getByLabel(`Type ${lab.app} to confirm`).fill(lab.app);
  await dialog.getByRole("button", { name: "Invalidate" }).click();
  await expect(dialog).toContainText("in 2 of 2 cases");
  expect(await Promise.all([lab.find("Note", 1), lab.find("OtherNote", 1)])).toMatchObject([
    { text: "New" },
    { text: "New" },
  ]);
  expect((await api.get(`/audit?app=${lab.app}&kind=cache.invalidate`)).items).toHaveLength(2);
});

test("the JVM's heap, collector, CPU and threads are charted beside the cache", async ({ page }) => {
  await page.goto(pageOf("Country", "overview"));
  for (const name of ["Heap in use", "Garbage collection", "CPU", "Threads"])
    await expect(page.getByRole("region", { name }).getByRole("application")).toBeVisible();
});
