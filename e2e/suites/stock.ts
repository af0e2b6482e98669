import { confirmAction, expect, row, test } from "../support/fixtures";
import { type HostOptions, hostForTests, SECRET } from "../support/hosts";
import { applied, awaitUnits, cacheOf, everythingSaid, ONE_NODE } from "../support/lab";

/** What holds on every host that has only the Jolokia agent. */
export function stockSuite(options: Omit<HostOptions, "connector">) {
  const lab = hostForTests({ ...options, connector: false });
  test.beforeEach(({ api }) => awaitUnits(api, lab));

  test("entities, types, sizes and counts are read, and what is not known is null", async ({ api }) => {
    await lab.loadAll("Vehicle");
    await expect
      .poll(() => cacheOf(api, lab, "Truck"))
      .toMatchObject({
        type: "SOFT_WEAK",
        size: 100,
        entries: 3,
        connector: false,
        hits: null,
        misses: null,
        hitRate: null,
      });

    const { items } = await api.get(`/apps/${lab.app}/caches`);
    const names = items.filter(({ unit }) => unit === "lab").map(({ entity }) => entity);
    expect(names.filter((name) => name.endsWith(".Note"))).toHaveLength(2);
    expect(names).toHaveLength(10);
    expect(await cacheOf(api, lab, "Account", "archive")).toBeDefined();
  });

  test("the page says once what needs the connector, and invalidating makes the application read again", async ({
    page,
  }) => {
    await lab.find("Profile", 1);
    await lab.sql("update profile set nickname = 'Changed' where id = 1");
    expect((await lab.find("Profile", 1)).nickname).toBe("Nickname 1");

    await page.goto(`/apps/${lab.app}/caches`);
    await expect(page.getByText("need the connector")).toHaveCount(1);
    await expect(page.getByRole("columnheader", { name: "Hit rate" })).toBeHidden();
    await page.getByText("How to add it").click();
    await expect(page.getByRole("figure", { name: "the command" })).toContainText("beandeck attach");

    await row(page, "Caches", "Profile").getByRole("link").click();
    await expect(page.getByRole("button", { name: "Check" })).toBeDisabled();
    await page.getByRole("button", { name: "Invalidate" }).click();
    await confirmAction(page, "Invalidate", { ...ONE_NODE, confirmWith: lab.app });
    expect((await lab.find("Profile", 1)).nickname).toBe("Changed");
  });

  test("a size can be changed and reverted, and what is unsafe without the connector is refused", async ({ api }) => {
    const summary = async () =>
      JSON.stringify(
        await lab.askJolokia({ type: "read", mbean: "TopLink:Name=Session(*)", attribute: "ClassSummaryDetails" }),
      );
    const { id } = await applied(api, lab, { kind: "cache.configure", entity: "Device", size: 4321 });
    expect(await summary()).toContain("Configured Size : 4321");
    await applied(api, lab, { kind: "action.revert", id });
    expect(await summary()).not.toContain("Configured Size : 4321");

    for (const action of [
      { kind: "cache.configure", entity: "Device", type: "FULL" },
      { kind: "cache.configure", entity: "Device", expiry: "1m" },
      { kind: "cache.refresh", entity: "Profile", id: "1" },
      { kind: "cache.verify", entity: "Profile" },
      { kind: "unit.configure", unit: "lab", category: "sql", logLevel: "FINE" },
    ]) {
      const { status, body } = await api.act(action, lab.app);
      expect({ status, detail: body.detail }).toEqual({
        status: 422,
        detail: expect.stringContaining("needs the Beandeck connector"),
      });
    }
    expect((await cacheOf(api, lab, "Device")).type).toBe("SOFT_WEAK");
  });

  test("the log level and the profiler change live, and no secret is shown", async ({ api }) => {
    const details = async () => (await api.get(`/apps/${lab.app}/units/lab`)).items[0];
    const { logLevel } = await details();
    const { id } = await applied(api, lab, { kind: "unit.configure", unit: "lab", logLevel: "fine" });
    lab.clearLog();
    await lab.loadAll("Seat");
    await expect.poll(lab.log).toMatch(/SELECT .* FROM SEAT/i);
    await applied(api, lab, { kind: "action.revert", id });
    expect(await details()).toMatchObject({ logLevel, profiler: "NONE" });

    await applied(api, lab, { kind: "unit.configure", unit: "lab", profiler: "PerformanceProfiler" });
    await lab.loadAll("Parcel");
    await expect.poll(lab.log).toContain("Begin profile");
    await applied(api, lab, { kind: "unit.configure", unit: "lab", profiler: "NONE" });
    expect(await everythingSaid(api, lab)).not.toContain(SECRET);
  });

  test("history goes on across a restart that renames the MBeans", async ({ api }) => {
    test.setTimeout(300_000);
    const names = () => lab.askJolokia({ type: "search", mbean: "TopLink:Name=Session(*)" });
    const series = encodeURIComponent('cache_entries{entity="Country",unit="lab"}');
    const charted = async () =>
      (await api.get(`/apps/${lab.app}/history?range=15m&series=${series}`)).series.flatMap(({ peaks }) => peaks);
    await lab.loadAll("Country");
    await expect.poll(charted).toContain(7);
    const before = await names();

    await lab.restart();
    await lab.find("Country", "DE");
    expect(await names()).not.toEqual(expect.arrayContaining(before));
    await expect.poll(async () => (await charted()).findLast((value) => value !== null)).toBe(1);
    expect(await charted()).toContain(7);
  });
}
