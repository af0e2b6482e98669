import { carryOut, expect, ON_BOTH, outcomes, row, test } from "./support/fixtures";
import { jolokia, onEachShop } from "./support/outside";

const read = (mbean, attribute) => onEachShop((node) => jolokia(node, { type: "read", mbean, attribute }));

for (const [name, mbean, attribute] of [
  ["shop", "com.zaxxer.hikari:type=PoolConfig (shop)", "MaximumPoolSize"],
  ["default", 'beandeck:type=Pool,unit="reports",name="default"', "Max"],
]) {
  test(`the pool ${name} is resized on both JVMs, and put back`, async ({ page, api }) => {
    const before = await read(mbean, attribute);
    await page.goto("/apps/shop/pools");
    await page.getByRole("button", { name: `Resize ${name}` }).click();
    await page.getByLabel("Maximum").fill("17");
    await page.getByRole("button", { name: "Preview" }).click();
    await carryOut(page, "Resize");
    expect(await read(mbean, attribute)).toEqual([17, 17]);
    await expect(row(page, "Pools", name).getByRole("cell", { name: "17", exact: true })).toBeVisible();

    const [{ id }] = (await api.get("/audit")).items;
    expect(outcomes(await api.act({ kind: "action.revert", id }))).toEqual(ON_BOTH);
    expect(await read(mbean, attribute)).toEqual(before);
  });
}
