import { confirmAction, expect, outcomes, row, test } from "../support/fixtures";
import { hostForTests, JAVA_SE_HOSTS, SECRET } from "../support/hosts";

const APPLIED = { "lab-1": "applied" };

async function openConnections(lab) {
  const [{ open }] = await lab.sql("select count(*) as open from information_schema.sessions");
  return open;
}

function resize(api, lab, pool, bounds) {
  return api.act({ kind: "pool.resize", unit: "lab", pool, ...bounds }, lab.app);
}

async function poolOf(api, lab, name) {
  const { items } = await api.get(`/apps/${lab.app}/pools`);
  return items.find((pool) => pool.unit === "lab" && pool.name === name);
}

for (const host of JAVA_SE_HOSTS) {
  test.describe(`${host} with the connector`, () => {
    const lab = hostForTests({ host, connector: true });
    test.afterEach(() => lab.releaseConnections());

    for (const [name, max] of [
      ["default", 4],
      ["read", 3],
      ["sequence", 2],
      ["reports", 2],
    ] as const) {
      test(`growing the pool ${name} wakes its waiters, and shrinking it closes connections`, async ({ api }) => {
        expect(await lab.holdConnections(name, max + 2)).toEqual({ held: max, waiting: 2 });
        await expect.poll(() => poolOf(api, lab, name)).toMatchObject({ max, active: max, idle: 0, waiting: 2 });

        expect(outcomes(await resize(api, lab, name, { min: max + 2, max: max + 2 }))).toEqual(APPLIED);
        await expect.poll(lab.connections).toEqual({ held: max + 2, waiting: 0 });

        await lab.releaseConnections();
        const open = await openConnections(lab);
        expect(outcomes(await resize(api, lab, name, { max: 1 }))).toEqual(APPLIED);
        expect(await openConnections(lab)).toBe(open - (max + 1));
        expect(await poolOf(api, lab, name)).toMatchObject({ min: 1, max: 1, active: 0, idle: 1 });
      });
    }
  });

  test.describe(`${host} without the connector`, () => {
    const lab = hostForTests({ host, connector: false });

    test("a pool shows its sizes alone, and is resized and put back", async ({ page, api }) => {
      const pools = await api.get(`/apps/${lab.app}/pools`);
      expect(JSON.stringify(pools)).not.toContain(SECRET);
      expect(pools.items.map(({ unit, name }) => `${unit} ${name}`).sort()).toEqual([
        "archive default",
        "lab default",
        "lab reports",
      ]);
      expect(await poolOf(api, lab, "reports")).toMatchObject({
        min: 1,
        max: 2,
        active: null,
        idle: null,
        waiting: null,
      });

      await page.goto(`/apps/${lab.app}/pools`);
      await expect(page.getByText("The Beandeck connector adds active")).toHaveCount(1);
      await expect(row(page, "Pools", "reports").getByRole("cell", { name: "–" })).toHaveCount(3);
      await page.getByRole("button", { name: "Resize reports" }).click();
      await page.getByLabel("Maximum").and(page.getByRole("textbox")).fill("5");
      await page.getByRole("button", { name: "Preview" }).click();
      await confirmAction(page, "Resize", { nodes: "1 of 1 node" });
      expect(await lab.holdConnections("reports", 6)).toEqual({ held: 5, waiting: 1 });
      await lab.releaseConnections();

      const [{ id }] = (await api.get(`/audit?app=${lab.app}`)).items;
      expect(outcomes(await api.act({ kind: "action.revert", id }, lab.app))).toEqual(APPLIED);
      expect(await lab.holdConnections("reports", 3)).toEqual({ held: 2, waiting: 1 });
      await lab.releaseConnections();
    });

    test("a resize takes hold only as connections are returned, as its preview says", async ({ api }) => {
      await lab.holdConnections("reports", 3);
      const preview = await resize(api, lab, "reports", { max: 3, dryRun: true });
      expect(preview.body.results[0].effects.join()).toContain("goes on waiting");
      expect(outcomes(await resize(api, lab, "reports", { min: 3, max: 3 }))).toEqual(APPLIED);
      expect(await lab.connections()).toEqual({ held: 2, waiting: 1 });
      await lab.releaseConnections();

      const open = await openConnections(lab);
      expect(outcomes(await resize(api, lab, "reports", { max: 1 }))).toEqual(APPLIED);
      expect(await openConnections(lab)).toBe(open);
      await lab.holdConnections("reports", 1);
      await lab.releaseConnections();
      expect(await openConnections(lab)).toBe(open - 1);
    });

    test("what EclipseLink would accept in silence is refused", async ({ api }) => {
      expect(await resize(api, lab, "default", { max: -1 })).toMatchObject({ status: 400 });
      expect(await resize(api, lab, "default", { min: 5 })).toMatchObject({ status: 422 });
      expect(await resize(api, lab, "read", { max: 5 })).toMatchObject({ status: 404 });
      expect(await poolOf(api, lab, "default")).toMatchObject({ min: 2, max: 4 });
    });
  });
}

test.describe("with both the connector and the stock MBeans", () => {
  const lab = hostForTests({ host: "eclipselink-5.0", connector: true, services: "Glassfish" });

  test("each pool is listed once, as the connector reports it", async ({ api }) => {
    const { items } = await api.get(`/apps/${lab.app}/pools`);
    expect(items.map(({ kind }) => kind)).toEqual(Array(5).fill("provider"));
  });

  test("a pool that has run out is a finding, which leads to its saturation and waiters over time", async ({
    page,
  }) => {
    await lab.holdConnections("read", 5);
    // The overview shows only the first few findings, and the JVMs of other tests leave theirs.
    await page.goto(`/apps/${lab.app}`);
    await page.getByRole("link", { name: /The pool read of lab has run out/ }).click();
    await expect(row(page, "Pools", "read of lab").getByRole("radio")).toBeChecked();
    for (const name of ["Saturation", "Waiting"])
      await expect(page.getByRole("region", { name }).locator("path.recharts-line-curve")).toBeAttached();
  });
});
