import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { z } from "zod";
import { runningDemo } from "../cli/demo/control";
import type { DemoManifest } from "../cli/demo/manifest";
import { OAuthClient } from "../cli/demo/traffic/oauth";
import { Failure } from "../cli/system/failure";
import type { Benchmark } from "./benchmark";
import { openDashboard } from "./support/dashboard";
import { type Agent, askAgent } from "./support/jolokia";
import { megabytesOf } from "./support/linux-process";
import { type Served, serve } from "./support/served";
import { rounded } from "./support/statistics";

const MINUTES = 30;
/** Each figure is the least of so many minutes, which leaves out what is only waiting to be collected. */
const PERIOD_MINUTES = 5;
const ROUND_MS = 15_000;
const MAX_GROWTH = 1.15;
const PAGES = ["/apps", "/apps/shop/caches", "/apps/shop/findings", "/apps/auth/tokens", "/audit"];

const Outcomes = z.object({ results: z.array(z.object({ outcome: z.string() })) });

/** Memory over half an hour of the demo's traffic, with pages that come and go, and a steady run of actions. */
export const soak: Benchmark = async ({ lifetime }) => {
  const served = await serve(lifetime, {}, "demo");
  const demo = runningDemo(served.dataDir);
  const gauges = new Map<string, () => Promise<number>>([
    ["console, resident", async () => megabytesOf(served.pid, "VmRSS")],
    ["console, heap", () => consoleHeap(served)],
  ]);
  for (const { node, pid, jolokia: url } of [...demo.shop, demo.auth]) {
    gauges.set(`${node}, heap`, () => collectedHeap(pid, { url, ...demo.jolokia }));
  }

  const least = new Map([...gauges.keys()].map((name): [string, number[]] => [name, []]));
  const started = Date.now();
  let actions = 0;
  for (let round = 0; Date.now() - started < MINUTES * 60_000; round++) {
    const period = Math.floor((Date.now() - started) / (PERIOD_MINUTES * 60_000));
    const page = await openDashboard(served, PAGES);
    actions += await act(served, demo, round);
    await sleep(ROUND_MS);
    await page.close();
    for (const [name, read] of gauges) {
      const periods = least.get(name) ?? [];
      periods[period] = Math.min(periods[period] ?? Infinity, await read());
    }
  }
  await served.stop();

  const rows = [...least].map(([name, periods]) => ({
    megabytes: name,
    ...Object.fromEntries(
      periods.map((value, period) => [`to ${(period + 1) * PERIOD_MINUTES} min`, rounded(value, 1)]),
    ),
    // The first period is the warm-up.
    growth: rounded((periods.at(-1) ?? 0) / (periods[1] ?? 0), 2),
  }));
  const broken = rows
    .filter(({ growth }) => growth > MAX_GROWTH)
    .map(({ megabytes, growth }) => `${megabytes} grew ${growth} times.`);
  return { rows, conditions: { actions: String(actions) }, broken };
};

async function act(served: Served, { auth }: DemoManifest, round: number): Promise<number> {
  await new OAuthClient(auth.url, auth.clients.jwt, auth.redirectUri).clientCredentials("orders.read");
  const actions: [app: string, action: object][] = [
    [
      "shop",
      { kind: "cache.configure", entity: "Review", type: round % 2 ? "CACHE" : "SOFT_WEAK", size: 1_000 + round },
    ],
    ["shop", { kind: "cache.invalidate", entity: "Product" }],
    ["shop", { kind: "cache.refresh", entity: "Product", id: String(1 + (round % 100)) }],
    ["shop", { kind: "cache.verify", entity: "Product", sample: 50 }],
    ["shop", { kind: "notification.probe" }],
    ["auth", { kind: "token.revoke", client: auth.clients.jwt.id }],
  ];
  let applied = 0;
  for (const [app, action] of actions) {
    const { results } = Outcomes.parse(await (await served.call(`/apps/${app}/actions`, action)).json());
    if (results.every(({ outcome }) => outcome === "applied")) applied++;
  }
  return applied;
}

async function consoleHeap(served: Served): Promise<number> {
  const bytes = /^nodejs_heap_size_used_bytes (\d+)/m.exec(await (await served.call("/metrics")).text())?.[1];
  if (!bytes) throw new Failure("The console's metrics do not have its heap.");
  return Number(bytes) / 1e6;
}

/** The agent's policy allows no collection, so `jcmd` asks for it. */
async function collectedHeap(pid: number, agent: Agent): Promise<number> {
  await promisify(execFile)("jcmd", [String(pid), "GC.run"]);
  const usage = { type: "read", mbean: "java.lang:type=Memory", attribute: "HeapMemoryUsage" };
  return (await askAgent(agent, usage, z.object({ used: z.number() }))).used / 1e6;
}
