import { expect, row } from "../fixtures";
import { SECRET } from "../hosts";
import { expectAllHealthy } from "./evidence";
import type { Market } from "./market";

export const WITHIN_30_SECONDS = { timeout: 30_000 };

let changes = 0;

export function changeTag(market: Market): Promise<unknown> {
  return market.sql(`update tag set name = 'change ${++changes}' where code = 'a'`);
}

/** Changes a row, and proves that the fault kept the change from the cache. */
export async function changeUnheard(market: Market): Promise<void> {
  await changeTag(market);
  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(await market.staleEntries(["Tag"])).toHaveLength(1);
}

export async function expectFault(page, table: string, health: string, ...words: (string | RegExp)[]): Promise<void> {
  const faults = page.getByRole("region", { name: "Faults" });
  for (const text of words) await expect(faults).toContainText(text, WITHIN_30_SECONDS);
  const cell = page.getByRole("cell", { name: table, exact: true });
  await expect(row(page, "Registered tables", health).filter({ has: cell })).toHaveCount(1);
  await expect(page.locator("body")).not.toContainText(SECRET);
}

/** Nothing is stale, the console agrees, and the next change is heard. */
export async function expectRecovered(api, market: Market): Promise<void> {
  await market.expectFresh(30_000);
  await expectAllHealthy(api, market.app);
  await market.warm();
  await changeTag(market);
  await market.expectFresh();
}
