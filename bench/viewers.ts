import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import { forwardingTo, standIn } from "../e2e/support/stand-in";
import { findBrowser } from "../scripts/testing/browser";
import type { Benchmark } from "./benchmark";
import { openDashboard } from "./support/dashboard";
import { type Served, serve } from "./support/served";
import { quantile } from "./support/statistics";
import { startWideJvm } from "./support/wide-jvm";

const POLL_MS = 5_000;
/** A whole number of the cycles of the probes that sit polls out. */
const POLLS = 12;

/** The overview, which shows the last poll, and a page that has to ask the JVM for more. */
const PAGES = ["/", "/apps/wide/units?tab=queries"];

/** The requests that reach a real JVM, counted in front of its agent. */
export const viewers: Benchmark = async ({ lifetime }) => {
  const jvm = await startWideJvm({ entities: 200 }, lifetime);
  // The dashboards stand for many users, and share one sign-in.
  const served = await serve(lifetime, { BEANDECK_REQUESTS_PER_SECOND: "100000" });
  const forward = forwardingTo(jvm.jolokia.url);
  let reached = 0;
  const url = await standIn((...request) => {
    reached++;
    return forward(...request);
  }, lifetime);
  await served.call("/nodes", { app: "wide", ...jvm.jolokia, url });
  const paths = await pathsKeptLive(served);

  const rows = [];
  for (const dashboards of [1, 200]) {
    // Pages that rest would ask the JVM less when the console is slow, and so hide what this is to show.
    const open = await Promise.all(
      Array.from({ length: dashboards }, () => openDashboard(served, paths, { eager: true })),
    );
    // Just before a poll, when the JVM has been asked all that the last one set off.
    await sleep(2 * POLL_MS - (Date.now() % POLL_MS) - 100);
    const before = reached;
    for (const { answers } of open) answers.length = 0;
    await sleep(POLLS * POLL_MS);
    const requestsToJvm = reached - before;
    await Promise.all(open.map(({ close }) => close()));
    const answers = open.flatMap((dashboard) => dashboard.answers);
    const answerP95Ms = Math.round(quantile(answers, 0.95));
    rows.push({ dashboards, polls: POLLS, requestsToJvm, requestsToConsole: answers.length, answerP95Ms });
  }
  await Promise.all([served.stop(), jvm.stop()]);
  const counts = rows.map(({ requestsToJvm }) => requestsToJvm);
  const broken = new Set(counts).size > 1 ? [`The JVM got ${counts.join(" and then ")} requests.`] : [];
  return { rows, conditions: { paths: paths.join(" ") }, broken };
};

/** What a real browser reads again and again on those pages. Two hundred browsers would not fit beside the console. */
async function pathsKeptLive({ url, cookie }: Served): Promise<string[]> {
  const browser = await chromium.launch({ executablePath: await findBrowser() });
  const context = await browser.newContext({ extraHTTPHeaders: { cookie } });
  const requests: string[] = [];
  for (const address of PAGES) await (await context.newPage()).goto(url + address);
  await sleep(POLL_MS);
  context.on("request", (request) => requests.push(request.url()));
  await sleep(2 * POLL_MS);
  await browser.close();
  const api = `${url}/api/v1`;
  const paths = requests.filter((each) => each.startsWith(api)).map((each) => each.slice(api.length));
  return [...new Set(paths)].filter((path) => path !== "/stream");
}
