import { beandeck } from "../support/beandeck";
import { confirmAction, expect, row, test } from "../support/fixtures";
import { cacheInJvm, demo, onEachShop } from "../support/outside";

const counters = () => onEachShop((node) => cacheInJvm(node, "Review"));

function hitRateBetween(before, after) {
  const gained = (name) => after.reduce((total, node, index) => total + node[name] - before[index][name], 0);
  return (100 * gained("Hits")) / (gained("Hits") + gained("Misses"));
}

/** What the JVMs themselves count of the demo's traffic over a few seconds. */
async function hitRateInJvms(page) {
  const before = await counters();
  await page.waitForTimeout(4_000);
  return hitRateBetween(before, await counters());
}

test.afterEach(({ api }) => api.act({ kind: "cache.configure", entity: "Review", type: "CACHE", size: 100 }));

test("the undersized cache goes from finding to advice to a measured gain, outlasts a restart, and is undone", async ({
  page,
  api,
}) => {
  test.setTimeout(240_000);
  await page.goto("/");
  await page.getByRole("link", { name: /The Review cache looks too small/ }).click({ timeout: 40_000 });
  await expect(page.getByRole("tab", { name: "Sizing" })).toHaveAttribute("aria-selected", "true");
  await expect(page.getByRole("heading", { name: /^Size [\d,]+ gives about/ })).toHaveText(
    /about \d+%, for [\d.]+ [kM]B, and saves \d+ queries a second$/,
    { timeout: 60_000 },
  );
  await expect(page.getByRole("region", { name: "Hit rate against size" })).toContainText("Now 100");
  const before = await hitRateInJvms(page);

  await page.getByRole("button", { name: /^Apply size/ }).click();
  const title = page.getByRole("dialog").getByRole("heading", { name: /^Set the Review cache to size/ });
  const size = Number((await title.innerText()).replace(/\D/g, ""));
  await confirmAction(page, "Apply");
  expect(size).toBeGreaterThan(400);
  expect(await counters()).toMatchObject([{ Size: size }, { Size: size }]);

  await page.reload();
  const cells = row(page, "Predicted and measured", "shop-1").getByRole("cell");
  await expect(cells.filter({ hasText: "100 →" })).toBeVisible();
  const shown = async (fromEnd) => Number.parseFloat((await cells.allInnerTexts()).at(-fromEnd));
  const predicted = await shown(2);
  expect(predicted).toBeGreaterThan(before + 25);
  // The cache fills at the pace of the traffic, and comes closer for minutes.
  await expect.poll(() => shown(1), { timeout: 60_000, intervals: [1_000] }).toBeGreaterThan(predicted - 15);
  const after = await hitRateInJvms(page);
  expect(after).toBeGreaterThan(before + 25);
  expect(Math.abs(after - predicted)).toBeLessThan(20);

  expect((await api.get("/apps/shop/findings")).items.map(({ kind }) => kind)).not.toContain("cache.too-small");

  await page.getByRole("link", { name: "Audit log" }).click();
  await beandeck("demo", "restart", "shop-2");
  await expect(page.getByText("It is the desired setting of shop, which shop-2 did not have").first()).toBeVisible();
  await expect.poll(counters).toMatchObject([{ Size: size }, { Size: size }]);

  const entry = page.getByRole("listitem").filter({ hasText: demo().console.email }).first();
  await entry.getByRole("button", { name: /^Revert Set the Review cache/ }).click();
  await confirmAction(page, "Revert");
  expect(await counters()).toMatchObject([{ Size: 100 }, { Size: 100 }]);
  expect(JSON.stringify(await api.get("/apps/shop/settings"))).not.toContain(`"size":${size}`);
});
