import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { chromium } from "@playwright/test";
import { inProject } from "../../cli/project";
import { findBrowser } from "../../scripts/testing/browser";
import { type Site, withBookshop } from "./site";

const RUNS = 5;
const REQUEST_EVERY_MS = 50;

/** From the start of `beandeck attach` until a browser shows a hit rate, each time for a new JVM under light traffic. */
export async function firstHitRateSeconds(site: Site): Promise<number[]> {
  const { url, cookie } = site.served;
  const browser = await chromium.launch({ executablePath: await findBrowser() });
  const seconds: number[] = [];
  try {
    const page = await browser.newPage({ extraHTTPHeaders: { cookie } });
    for (let run = 0; run < RUNS; run++) {
      await withBookshop(site, undefined, async (shop) => {
        await shop.title(1);
        const traffic = setInterval(() => shop.title(1).catch(() => undefined), REQUEST_EVERY_MS);
        const beandeck = (...args: string[]): Promise<unknown> =>
          promisify(execFile)(process.execPath, [inProject("bin", "beandeck.js"), ...args], {
            env: { ...process.env, ...site.variables },
          });
        try {
          const start = performance.now();
          await beandeck("attach", String(shop.pid), "--app", `attached-${run}`);
          await page.goto(`${url}/apps/attached-${run}/caches`);
          await page.getByRole("row").filter({ hasText: "Book" }).getByText(/\d%/).first().waitFor();
          seconds.push((performance.now() - start) / 1000);
          await beandeck("detach", String(shop.pid));
        } finally {
          clearInterval(traffic);
        }
      });
    }
    return seconds;
  } finally {
    await browser.close();
  }
}
