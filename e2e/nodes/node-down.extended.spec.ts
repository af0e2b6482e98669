import { beandeck } from "../support/beandeck";
import { confirmAction, expect, outcomes, row, test } from "../support/fixtures";
import { cacheInJvm, demo } from "../support/outside";

test("a stopped node shows as unreachable with the age of its data, and an action reports each node truthfully", async ({
  page,
  api,
}) => {
  const size = (await cacheInJvm(demo().shop[0], "Customer")).Size;
  await page.goto("/");
  await expect(row(page, "Nodes of shop", "shop-2")).toContainText("up");
  await beandeck("demo", "stop", "shop-2");
  try {
    await expect(row(page, "Nodes of shop", "shop-2")).toContainText(/unreachable.*\d+s ago/);
    await expect(page.getByText("shop needs attention now")).toBeVisible();
    await expect(page.getByRole("region", { name: "Needs attention" }).getByRole("listitem").first()).toContainText(
      "shop-2 is unreachable",
    );

    await page.goto("/apps/shop/caches/Customer");
    await expect(page.getByText(/Its data was read \d+s ago/)).toContainText("shop-2 is unreachable");
    await expect(row(page, "By node", "shop-2")).toContainText(/read \d+s ago/);

    await page.getByRole("button", { name: "Configure" }).click();
    await page.getByRole("textbox", { name: "Size" }).fill("1234");
    await page.getByRole("button", { name: "Preview" }).click();
    const [first, second] = await confirmAction(page, "Apply", { nodes: "1 of 2 nodes" });
    expect(first).toMatch(/shop-1.*applied/s);
    expect(second).toMatch(/shop-2.*unreachable, so nothing is sent.*refused/s);
    expect((await cacheInJvm(demo().shop[0], "Customer")).Size).toBe(1234);
  } finally {
    await beandeck("demo", "restart", "shop-2");
  }

  // The change was kept, so the node that missed it is given it.
  await expect.poll(async () => (await cacheInJvm(demo().shop[1], "Customer")).Size).toBe(1234);
  await expect(page.getByText("shop-2 is unreachable")).toBeHidden();

  // The outage is a gap, and the counters that began again at zero make no negative rate.
  const series = encodeURIComponent('cache_hits_total{entity="Review",unit="shop"}');
  const rates = async () =>
    (await api.get(`/apps/shop/history?range=5m&series=${series}`)).series.find(({ node }) => node === "shop-2").means;
  await expect
    .poll(async () => (await rates()).map((rate) => (rate === null ? " " : "x")).join(""))
    .toMatch(/x {2,}x+ ?$/);
  expect(Math.min(...(await rates()))).toBeGreaterThanOrEqual(0);
  expect(outcomes(await api.act({ kind: "cache.configure", entity: "Customer", size }))["shop-2"]).toBe("applied");
});
