import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { BrowserContext, Locator, Page } from "@playwright/test";

/** What a page fetches ahead once it is idle counts too. */
const LINGER_MS = 3_000;

/** The bytes of all the scripts that a page loads, inline ones too, each gzipped here so that no server's setting counts. */
export async function gzippedScripts(
  viewer: BrowserContext,
  address: string,
  shown: (page: Page) => Locator,
): Promise<number> {
  const page = await viewer.newPage();
  const bodies: Promise<Buffer>[] = [];
  page.on("response", (response) => {
    if (response.headers()["content-type"]?.includes("javascript")) bodies.push(response.body());
  });
  await page.goto(address);
  await shown(page).waitFor();
  await sleep(LINGER_MS);
  const inline = (await page.locator("script:not([src])").allTextContents()).join("\n");
  const scripts = [inline, ...(await Promise.all(bodies))];
  await page.close();
  return scripts.reduce((total, script) => total + gzipSync(script).length, 0);
}
