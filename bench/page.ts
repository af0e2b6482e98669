import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Page } from "@playwright/test";
import { Failure } from "../cli/system/failure";
import { Lifetime } from "../cli/system/lifetime";
import { findBrowser } from "../scripts/testing/browser";
import type { Benchmark } from "./benchmark";
import { startConsole, WINDOW } from "./page/console";
import { manyAddressesOf } from "./page/many-addresses";
import { gzippedScripts } from "./page/scripts";
import { PEER_VERSION, peerScripts } from "./page/spring-boot-admin";
import { type Task, tasksDuring } from "./page/tasks";
import { startWideJvm } from "./support/wide-jvm";

const ENTITIES = 2_000;
const [APPS, NODES_IN_EACH] = [50, 10];
const WATCH_MS = 30_000;
const MAX_TASK_MS = 50;
const SHARE_OF_PEER = 0.25;

interface Figure {
  figure: string;
  value: number;
  atMost?: number;
}

/** What the console costs a browser: the overview's scripts, a very long live table, and a large fleet's overview. */
export const page: Benchmark = async ({ lifetime, scratch }) => {
  const browser = await chromium.launch({ executablePath: await findBrowser() });
  lifetime.defer(() => browser.close());
  const peerBytes = await peerScripts(browser, scratch);

  const figures: Figure[] = [];
  for (const measure of [
    (part: Lifetime) => wideApp(browser, peerBytes, part),
    (part: Lifetime) => fleet(browser, part),
  ]) {
    const part = new Lifetime();
    lifetime.defer(() => part.end());
    figures.push(...(await measure(part)));
    await part.end();
  }
  return {
    rows: figures.map(({ figure, value, atMost }) => ({
      figure,
      value: Number(value.toFixed(3)),
      atMost: atMost ?? "",
    })),
    conditions: { browser: browser.version(), peer: PEER_VERSION, window: `${WINDOW.width} by ${WINDOW.height}` },
    broken: figures
      .filter(({ value, atMost = Number.POSITIVE_INFINITY }) => value > atMost)
      .map(({ figure, value, atMost }) => `${figure}: ${value.toFixed(3)}, and the target is at most ${atMost}.`),
  };
};

async function wideApp(browser: Browser, peerBytes: number, lifetime: Lifetime): Promise<Figure[]> {
  const { jolokia } = await startWideJvm({ entities: ENTITIES, requestsPerSecond: 1_000 }, lifetime);
  const { viewer, addNode } = await startConsole(browser, 2, lifetime);
  await addNode({ app: "wide", node: "wide-1", ...jolokia });
  const bytes = await gzippedScripts(viewer, "/", (overview) => overview.getByText("lookups/s"));

  const tab = await viewer.newPage();
  await tab.goto("/apps/wide/caches");
  const firstRow = tab.getByRole("table", { name: "Caches" }).locator("tbody tr").first();
  await firstRow.waitFor();
  await sleep(2_000);
  const before = await firstRow.innerText();
  const reads = requestsOf(tab, /\/api\/v1\/apps\/wide\/caches(\?|$)/);
  const watching = await tasksDuring(browser, tab, () => sleep(WATCH_MS));
  const updates = reads();
  if ((await firstRow.innerText()) === before) throw new Failure("The table did not change while it was watched.");
  const scrolling = await tasksDuring(browser, tab, () => scrollDown(tab));
  if ((await tab.evaluate(() => scrollY)) === 0) throw new Failure("The table did not scroll.");

  return [
    { figure: "Overview: kB of scripts", value: bytes / 1_000 },
    { figure: "Spring Boot Admin: kB of scripts", value: peerBytes / 1_000 },
    { figure: "Overview: share of the peer's scripts", value: bytes / peerBytes, atMost: SHARE_OF_PEER },
    { figure: "Table: updates", value: updates },
    ...longest("Table", watching),
    ...longest("Table, scrolling", scrolling),
  ];
}

async function scrollDown(tab: Page): Promise<void> {
  await tab.mouse.move(WINDOW.width / 2, WINDOW.height / 2);
  for (let notch = 0; notch < 200; notch++) {
    await tab.mouse.wheel(0, 120);
    await sleep(50);
  }
}

async function fleet(browser: Browser, lifetime: Lifetime): Promise<Figure[]> {
  const { jolokia } = await startWideJvm({ entities: 10 }, lifetime);
  const address = await manyAddressesOf(jolokia.url, lifetime);
  // Slow polls spare the cores. With so many nodes the stream still has a change to report at each of its turns.
  const { viewer, addNode } = await startConsole(browser, 20, lifetime);
  for (let index = 0; index < APPS * NODES_IN_EACH; index++) {
    await addNode({ ...jolokia, app: `app-${index % APPS}`, node: `node-${index}`, url: `${address}/${index}` });
  }

  const tab = await viewer.newPage();
  await tab.goto("/");
  await tab.getByRole("heading", { name: "Needs attention" }).waitFor();
  await sleep(5_000);
  const requests = requestsOf(tab, /./);
  const tasks = await tasksDuring(browser, tab, () => sleep(WATCH_MS));
  return [{ figure: "Fleet: requests a second", value: requests() / (WATCH_MS / 1_000) }, ...longest("Fleet", tasks)];
}

/** Counts the page's requests from now on. */
function requestsOf(tab: Page, pattern: RegExp): () => number {
  let count = 0;
  tab.on("request", (request) => {
    if (pattern.test(request.url())) count++;
  });
  return () => count;
}

function longest(of: string, tasks: Task[]): Figure[] {
  const most = (field: keyof Task): number => tasks.reduce((highest, task) => Math.max(highest, task[field]), 0);
  return [
    { figure: `${of}: longest task, ms`, value: most("ms"), atMost: MAX_TASK_MS },
    { figure: `${of}: most CPU in a task, ms`, value: most("cpuMs") },
  ];
}
