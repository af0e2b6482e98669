import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { confirmAction, expect, test } from "../support/fixtures";
import { cacheInJvm, demo } from "../support/outside";

test("an entry is found, compared, exported and reverted from its row", async ({ page, api }) => {
  const { Size: size } = await cacheInJvm(demo().shop[0], "Customer");
  const ticket = randomUUID();
  const { body } = await api.act({ kind: "cache.configure", entity: "Customer", size: 777, reason: `=${ticket}` });
  await api.act({ kind: "cache.refresh", entity: "Coupon", id: "3", reason: ticket });

  await page.goto("/audit");
  const entries = page.getByRole("list", { name: "Audit entries" }).getByRole("listitem");
  await page.getByRole("searchbox").fill(ticket);
  await expect(entries).toHaveCount(2);
  await page.getByLabel("Kind").selectOption("cache.configure");
  await expect(page).toHaveURL(/kind=cache.configure/);
  await page.reload();
  await expect(entries).toHaveCount(1);

  await entries.getByText("size 777").click();
  const cells = entries.getByRole("row", { name: /^size/ }).getByRole("cell");
  await expect(cells).toHaveText([size.toLocaleString("en-US"), "777"]);

  async function exported(name) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    return readFile(await download.path(), "utf8");
  }
  expect(JSON.parse(await exported("Export JSON"))).toMatchObject([{ id: body.id }]);
  expect((await exported("Export CSV")).split("\r\n").slice(1, -1)).toEqual(
    ["shop-1", "shop-2"].map((node) => expect.stringContaining(`"'=${ticket}","${node}","applied"`)),
  );

  await entries.getByRole("button", { name: "Revert" }).click();
  await confirmAction(page, "Revert");
  expect((await cacheInJvm(demo().shop[0], "Customer")).Size).toBe(size);

  await page.getByRole("button", { name: "Any time" }).click();
  await page.getByLabel("Before").fill("2020-01-01T00:00");
  await page.getByRole("dialog").getByRole("button", { name: "Filter" }).click();
  await expect(page.getByText("No entry matches")).toBeVisible();
});
