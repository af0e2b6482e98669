import { z } from "zod";
import { requireAgentJar } from "../cli/build/agent";
import { firstHitRateSeconds } from "./attach/first-hit-rate";
import { runningCost } from "./attach/running-cost";
import { type Site, withBookshop } from "./attach/site";
import type { Benchmark } from "./benchmark";
import { serve } from "./support/served";
import { median, rotated, rounded } from "./support/statistics";

const START_UPS = 7;

/** What the agent costs an application that was never prepared for it, and how soon it shows something. */
export const attach: Benchmark = async ({ lifetime }) => {
  const jar = await requireAgentJar(lifetime);
  const served = await serve(lifetime);
  const created = await served.call("/api-tokens", { name: "bench", role: "registrar" });
  const { token } = z.object({ token: z.string() }).parse(await created.json());
  const site: Site = { jar, served, lifetime, variables: { BEANDECK_URL: served.url, BEANDECK_TOKEN: token } };

  const waits = await firstHitRateSeconds(site);
  const startUp = await startUpPercents(site);
  const running = await runningCost(site);
  const figures = [
    { figure: "first hit rate on screen, s", runs: waits, value: Math.max(...waits), target: 10 },
    { figure: "start-up, %", runs: startUp, target: 10 },
    { figure: "heap and metaspace, MB", runs: running.map(({ megabytes }) => megabytes), target: 30 },
    { figure: "off the request rate, %", runs: running.map(({ ratePercent }) => ratePercent), target: 2 },
    { figure: "more CPU per request, %", runs: running.map(({ cpuPercent }) => cpuPercent), target: Infinity },
  ].map(({ figure, runs, value = median(runs), target }) => ({
    figure,
    value: rounded(value, 1),
    target,
    runs: runs.map((run) => rounded(run, 1)).join(", "),
  }));
  return {
    rows: figures.map((row) => ({ ...row, target: Number.isFinite(row.target) ? row.target : "none" })),
    conditions: { application: "jvm/bookshop on Spring Boot 3, Hibernate 6 and Ehcache" },
    broken: figures
      .filter(({ value, target }) => value > target)
      .map(({ figure, value, target }) => `The agent's figure for "${figure}" is ${value}, above ${target}.`),
  };
};

/** How much later the first answer comes with `-javaagent`, for each pair of starts. */
async function startUpPercents(site: Site): Promise<number[]> {
  const percents: number[] = [];
  for (let pair = 0; pair < START_UPS; pair++) {
    const ms = { bare: 0, agent: 0 };
    for (const kind of rotated(["bare", "agent"] as const, pair)) {
      ms[kind] = await withBookshop(site, kind === "agent" ? "start-up" : undefined, async (shop) => shop.startUpMs);
    }
    percents.push(100 * (ms.agent / ms.bare - 1));
  }
  return percents;
}
