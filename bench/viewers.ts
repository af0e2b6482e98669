import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import { Pool } from "undici";
import { Failure } from "../cli/system/failure";
import type { Lifetime } from "../cli/system/lifetime";
import { forwardingTo, standIn } from "../e2e/support/stand-in";
import { findBrowser } from "../scripts/testing/browser";
import type { Benchmark } from "./benchmark";
import { openDashboard } from "./support/dashboard";
import { giveOneCore, pin } from "./support/linux-process";
import { installRelease, RELEASE } from "./support/release";
import { type Served, serve } from "./support/served";
import { quantile } from "./support/statistics";
import { startWideJvm, type WideJvm } from "./support/wide-jvm";

const POLL_MS = 5_000;
/** A whole number of the cycles of the probes that sit polls out. */
const POLLS = 12;

/** The overview, which shows the last poll, and a page that has to ask the JVM for more. */
const PAGES = ["/", "/apps/wide/units?tab=queries"];

const DASHBOARDS = 200;
const READERS = 32;
const READING_MS = 10_000;
const MIN_SPEED_UP = 5;
const MAX_P95_MS = 250;

type Row = Record<"dashboards" | "readsPerSecond" | "requestsToJvm" | "answers" | "p95Ms", number> & {
  console: string;
};

/** What open pages cost a console on one core and a real JVM, beside the last release. */
export const viewers: Benchmark = async ({ lifetime }) => {
  const release = installRelease();
  const jvm = await startWideJvm({ entities: 200 }, lifetime);
  const [one, many] = await measure("this", undefined, [1, DASHBOARDS], jvm, lifetime);
  const [released] = await measure(RELEASE.version, release, [DASHBOARDS], jvm, lifetime);
  await jvm.stop();
  if (!one || !many || !released) throw new Failure("A measurement is missing.");

  const speedUp = (many.readsPerSecond / released.readsPerSecond).toFixed(1);
  const broken = [
    one.requestsToJvm !== many.requestsToJvm &&
      `The JVM got ${one.requestsToJvm} and then ${many.requestsToJvm} requests.`,
    Number(speedUp) < MIN_SPEED_UP && `It answered only ${speedUp} times as many reads as the release.`,
    many.p95Ms >= MAX_P95_MS && `With ${DASHBOARDS} dashboards the p95 was ${many.p95Ms} ms.`,
  ];
  return { rows: [one, many, released], conditions: { speedUp }, broken: broken.filter((each) => each !== false) };
};

async function measure(
  name: string,
  bin: string | undefined,
  counts: number[],
  jvm: WideJvm,
  lifetime: Lifetime,
): Promise<Row[]> {
  // The dashboards stand for many users, and share one sign-in.
  const served = await serve(lifetime, { BEANDECK_REQUESTS_PER_SECOND: "100000" }, "serve", bin);
  const forward = forwardingTo(jvm.jolokia.url);
  let reached = 0;
  const url = await standIn((...request) => {
    reached++;
    return forward(...request);
  }, lifetime);
  await served.call("/nodes", { app: "wide", ...jvm.jolokia, url });
  const paths = await pathsKeptLive(served);
  const cores = availableParallelism();
  giveOneCore(served, [process.pid, jvm.pid], cores);
  // The first round warms the console up.
  await readsPerSecondOf(served, paths);
  const readsPerSecond = await readsPerSecondOf(served, paths);

  const rows: Row[] = [];
  for (const dashboards of counts) {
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
    rows.push({
      console: name,
      dashboards,
      readsPerSecond,
      requestsToJvm,
      answers: answers.length,
      p95Ms: Math.round(quantile(answers, 0.95)),
    });
  }
  pin([process.pid, jvm.pid], `0-${cores - 1}`);
  await served.stop();
  return rows;
}

/** Whole answers, without `If-None-Match`, read as fast as they come. */
async function readsPerSecondOf({ url, cookie }: Served, paths: string[]): Promise<number> {
  const connections = new Pool(url, { connections: READERS });
  const until = performance.now() + READING_MS;
  let reads = 0;
  async function keepReading(): Promise<void> {
    while (performance.now() < until) {
      const path = `/api/v1${paths[reads++ % paths.length]}`;
      const { statusCode, body } = await connections.request({ method: "GET", path, headers: { cookie } });
      await body.arrayBuffer();
      if (statusCode !== 200) throw new Failure(`${path} answered ${statusCode}.`);
    }
  }
  await Promise.all(Array.from({ length: READERS }, keepReading));
  await connections.close();
  return Math.round((1_000 * reads) / READING_MS);
}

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
