import { stockSuite } from "../suites/stock";
import { expect, test } from "../support/fixtures";
import { hostForTests, watchHost } from "../support/hosts";
import { applied, awaitUnits, cacheOf } from "../support/lab";

test.describe("EclipseLink 2.7 with WebLogic's MBeans", () =>
  stockSuite({ host: "eclipselink-2.7", services: "WebLogic" }));
test.describe("EclipseLink 4.0 with JBoss's MBeans", () => stockSuite({ host: "eclipselink-4.0", services: "JBoss" }));
test.describe("EclipseLink 5.0 with WebSphere's MBeans", () =>
  stockSuite({ host: "eclipselink-5.0", services: "WebSphere" }));

test.describe("a unit that has not connected", () => {
  const lab = hostForTests({ host: "eclipselink-4.0", connector: false, connected: false });

  test("is explained, and appears at its first use", async ({ page }) => {
    await page.goto(`/apps/${lab.app}`);
    await expect(page.getByText("a persistence unit has none until it has connected")).toBeVisible();
    await lab.find("Country", "DE");
    await page.locator(`a[href="/apps/${lab.app}/caches"]`).first().click();
    await expect(page.getByRole("link", { name: "Country" })).toBeVisible();
  });
});

test.describe("an app in which only one node has the connector", () => {
  const connected = hostForTests({ host: "eclipselink-5.0", connector: true, services: "Glassfish" });

  test("lists each unit once, and resizes a cache on both", async ({ api }) => {
    await awaitUnits(api, connected);
    const stock = await watchHost({ host: "eclipselink-4.0", connector: false }, { app: connected.app, node: "lab-2" });
    try {
      await expect
        .poll(async () => (await cacheOf(api, stock, "Country")).nodes.map(({ hits }) => hits))
        .toEqual([0, null]);
      await applied(api, stock, { kind: "cache.configure", entity: "Country", size: 55 });
      expect(await cacheOf(api, stock, "Country")).toMatchObject({ differs: [], nodes: [{ size: 55 }, { size: 55 }] });
      await awaitUnits(api, connected);
    } finally {
      await stock.stop();
    }
  });
});
