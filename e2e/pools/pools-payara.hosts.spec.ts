import { expect, row, test } from "../support/fixtures";
import { hostForTests, SECRET, UNDER_POLICY } from "../support/hosts";

const poolsOf = async (api, { app }) => (await api.get(`/apps/${app}/pools`)).items;
const labPool = async (api, payara) => (await poolsOf(api, payara)).find(({ name }) => name === "LabPool");

test.describe("with its pools monitored", () => {
  const payara = hostForTests({ host: "payara", connector: false, ...UNDER_POLICY });

  test("Payara's pool shows its use and its waiters, and EclipseLink's stand-in for it is left out", async ({
    api,
  }) => {
    await payara.holdConnections("LabPool", 6);
    // The server's default pool is not among them, as nothing uses it.
    expect((await poolsOf(api, payara)).map(({ name }) => name).sort()).toEqual(["LabPool", "OutsidePool"]);
    await expect.poll(() => labPool(api, payara)).toMatchObject({ min: 2, max: 4, active: 4, idle: 0, waiting: 2 });
    expect((await api.get(`/apps/${payara.app}/findings`)).items[0]).toMatchObject({ kind: "pool.saturated" });

    await payara.releaseConnections();
    await expect.poll(() => labPool(api, payara)).toMatchObject({ active: 0, idle: 4, waiting: 0 });
  });

  test("it cannot be resized, and says why", async ({ page, api }) => {
    const answer = await api.act({ kind: "pool.resize", pool: "LabPool", max: 9 }, payara.app);
    expect(answer).toMatchObject({ status: 422, body: { detail: expect.stringContaining("asadmin") } });

    await page.goto(`/apps/${payara.app}/pools`);
    const resize = page.getByRole("button", { name: "Resize LabPool" });
    await expect(resize).toBeDisabled();
    await resize.focus();
    await expect(page.getByRole("tooltip")).toContainText("asadmin");
  });

  test("the policy keeps the pool's password from whoever has the agent's", async () => {
    const [mbean] = await payara.askJolokia<string[]>({ type: "search", mbean: "amx:type=property,name=Password,*" });
    await expect(payara.askJolokia({ type: "read", mbean, attribute: "Value" })).rejects.toThrow("forbidden");
    const all = JSON.stringify(
      await payara.askJolokia({ type: "read", mbean: "amx:*", config: { ignoreErrors: true } }),
    );
    expect(all).toContain("SteadyPoolSize");
    expect(all).not.toContain(SECRET);
  });

  test("the lab's Payara runs no Hazelcast, which would listen beyond loopback", async () => {
    expect(await payara.askJolokia({ type: "search", mbean: "com.hazelcast:*" })).toEqual([]);
  });
});

test.describe("without the flashlight agent", () => {
  const payara = hostForTests({ host: "payara", connector: true, poolMonitoring: "without-agent" });

  test("counters that are stuck at 0 show as dashes", async ({ page, api }) => {
    await payara.holdConnections("LabPool", 2);
    await page.goto(`/apps/${payara.app}/pools`);
    await expect(page.getByText("flashlight-agent.jar")).toHaveCount(1);
    await expect(row(page, "Pools", "LabPool").getByRole("cell", { name: "–" })).toHaveCount(3);
    expect(await labPool(api, payara)).toMatchObject({ max: 4, active: null, idle: null, waiting: null });
    expect(await poolsOf(api, payara)).toHaveLength(2);
  });
});

test.describe("as it is shipped", () => {
  const payara = hostForTests({ host: "payara", connector: false, poolMonitoring: "off" });

  test("the page says how to turn pool monitoring on", async ({ page }) => {
    await page.goto(`/apps/${payara.app}/pools`);
    await expect(page.getByRole("figure", { name: "Payara's commands" })).toContainText("set-amx-enabled true");
  });
});
