import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import { runningDemo } from "../cli/demo/control";
import { inProject } from "../cli/project";
import { dataDirectory } from "../cli/serve/settings";
import { Failure } from "../cli/system/failure";
import { type Lifetime, runTask } from "../cli/system/lifetime";
import { withProgress } from "../cli/system/progress";
import { findBrowser } from "./testing/browser";

/** Half of the chart's five minutes, so that it shows the cache before and after. */
const HALF_A_CHART_MS = 155_000;

/** Retakes the manual's pictures from the demo that is running. */
export function main(): Promise<never> {
  return runTask(takeScreenshots);
}

async function takeScreenshots(lifetime: Lifetime): Promise<void> {
  const { url, email, password } = runningDemo(dataDirectory()).console;
  const browser = await chromium.launch({ executablePath: await findBrowser() });
  lifetime.defer(() => browser.close());
  const page = await browser.newPage({ baseURL: url, viewport: { width: 1360, height: 880 }, deviceScaleFactor: 1.5 });

  async function post(path: string, data: object): Promise<void> {
    const response = await page.request.post(path, { data });
    if (!response.ok()) throw new Failure(`${path} answered ${response.status()}: ${await response.text()}`);
  }

  async function runWithReviewSize(size: number): Promise<void> {
    await post("/api/v1/apps/shop/actions", { kind: "cache.configure", entity: "Review", size });
    await withProgress(`Gathering history at size ${size}`, () =>
      sleep(HALF_A_CHART_MS, undefined, { signal: lifetime.signal }),
    );
  }

  async function take(name: string, path: string, colorScheme: "light" | "dark"): Promise<void> {
    await page.emulateMedia({ colorScheme });
    await page.goto(path);
    await sleep(3_000);
    await page.screenshot({ path: inProject("docs", "images", `${name}.png`) });
    await page.goto("about:blank");
  }

  await post("/api/auth/sign-in/email", { email, password });
  await runWithReviewSize(100);
  await take("overview", "/", "light");
  await runWithReviewSize(5000);
  await take("cache", "/apps/shop/caches/Review", "dark");
}
