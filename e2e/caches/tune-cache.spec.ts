import { confirmAction, expect, ON_BOTH, outcomes, row, test } from "../support/fixtures";
import { cacheInJvm, demo, onEachShop } from "../support/outside";

const settings = (entity) =>
  onEachShop(async (node) => {
    const { Type, Size, ExpiryMs } = await cacheInJvm(node, entity);
    return [Type, Size, ExpiryMs];
  });
const twice = (value) => [value, value];

/** Reads 300 reviews twice, and gives the share of the second pass that the JVM itself counted as hits. */
async function hitRateOfARepeat(node) {
  const pass = async () => {
    for (let id = 1001; id <= 1300; id++) await (await fetch(`${node.url}/reviews/${id}`)).text();
    return cacheInJvm(node, "Review");
  };
  const [first, second] = [await pass(), await pass()];
  const hits = second.Hits - first.Hits;
  return hits / (hits + second.Misses - first.Misses);
}

test.afterEach(({ api }) =>
  api.act({ kind: "cache.configure", entity: "Review", type: "CACHE", size: 100, expiry: null }),
);

test("raising the undersized Review cache lifts its hit rate on both JVMs", async ({ page, api }) => {
  for (const rate of await onEachShop(hitRateOfARepeat)) expect(rate).toBeLessThan(0.4);

  await page.goto("/apps/shop/caches/Review");
  await expect(page.locator("path.recharts-line-curve").first()).toBeAttached();

  await page.getByRole("button", { name: "Configure" }).click();
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByRole("radio")).toHaveCount(7);
  await dialog.getByRole("radio", { name: /^HARD_WEAK/ }).check();
  await dialog.getByRole("textbox", { name: "Size" }).fill("5,000");
  await dialog.getByRole("button", { name: "Preview" }).click();
  await expect(dialog).toContainText("empties every cache of the unit shop");
  await expect(dialog).toContainText("no @Version: Coupon");
  expect(await settings("Review")).toEqual(twice(["CACHE", 100, null]));
  await dialog.getByLabel("Reason").fill("Too many misses");
  await confirmAction(page, "Apply", { confirmWith: "shop" });

  expect(await settings("Review")).toEqual(twice(["HARD_WEAK", 5000, null]));
  for (const rate of await onEachShop(hitRateOfARepeat)) expect(rate).toBeGreaterThan(0.6);
  await expect(row(page, "By node", "HARD_WEAK")).toHaveCount(2);

  const [entry] = (await api.get("/audit?app=shop")).items;
  expect(entry).toMatchObject({
    actor: demo().console.email,
    reason: "Too many misses",
    results: twice({
      outcome: "applied",
      before: { type: "CACHE", size: 100 },
      after: { type: "HARD_WEAK", size: 5000 },
    }),
  });
  const { changes } = await api.get("/apps/shop/history?series=jvm_threads");
  expect(changes.map(({ id }) => id)).toContain(entry.id);
});

test("every type can be set, and an expiry set and removed", async ({ api }) => {
  for (const type of ["FULL", "SOFT", "WEAK", "SOFT_WEAK", "HARD_WEAK", "NONE", "CACHE"]) {
    expect(outcomes(await api.act({ kind: "cache.configure", entity: "Review", type }))).toEqual(ON_BOTH);
    expect(await settings("Review")).toEqual(twice([type, 100, null]));
  }
  await api.act({ kind: "cache.configure", entity: "Review", expiry: "10m" });
  expect(await settings("Review")).toEqual(twice(["CACHE", 100, 600_000]));
  await api.act({ kind: "cache.configure", entity: "Review", expiry: "none" });
  expect(await settings("Review")).toEqual(twice(["CACHE", 100, null]));
});

test("CACHE and NONE are refused, with the reason, for an entity that another refers to", async ({ page, api }) => {
  const before = await settings("Product");
  for (const type of ["CACHE", "NONE"]) {
    const { body } = await api.act({ kind: "cache.configure", entity: "Product", type });
    expect(body.results).toMatchObject(
      twice({ outcome: "refused", reason: expect.stringContaining("Order refers to it") }),
    );
  }
  expect(await settings("Product")).toEqual(before);

  await page.goto("/apps/shop/caches");
  await page.getByRole("button", { name: "Configure Product" }).click();
  await expect(page.getByRole("radio", { name: /^NONE Not for Product: Order/ })).toBeDisabled();
});

test("a change on one chosen node is called out, and can be reverted from the audit log", async ({ page }) => {
  await page.goto("/apps/shop/caches");
  await page.getByRole("button", { name: "Configure Review" }).click();
  await page.getByRole("textbox", { name: "Size" }).fill("250");
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByRole("checkbox", { name: "shop-1" }).uncheck();
  await confirmAction(page, "Apply", { nodes: "1 of 1 node" });
  expect((await settings("Review")).map(([, size]) => size)).toEqual([100, 250]);
  await expect(row(page, "Caches", "Review")).toContainText("nodes differ");

  await page.getByRole("link", { name: "Audit log" }).click();
  await page.getByRole("button", { name: "Revert Set the Review cache to size 250" }).first().click();
  await confirmAction(page, "Revert", { nodes: "1 of 1 node" });
  expect(await settings("Review")).toEqual(twice(["CACHE", 100, null]));
});

test("a revert is refused where the value has changed since, and a dry run changes nothing", async ({ api }) => {
  const first = await api.act({ kind: "cache.configure", entity: "Review", size: 300 });
  await api.act({ kind: "cache.configure", entity: "Review", size: 400, nodes: ["shop-1"] });
  const revert = { kind: "action.revert", id: first.body.id };
  expect(outcomes(await api.act({ ...revert, dryRun: true }))).toEqual({ "shop-1": "refused", "shop-2": "ready" });
  expect((await settings("Review")).map(([, size]) => size)).toEqual([400, 300]);
  expect(outcomes(await api.act(revert))).toEqual({ "shop-1": "refused", "shop-2": "applied" });
  expect((await settings("Review")).map(([, size]) => size)).toEqual([400, 100]);
});
