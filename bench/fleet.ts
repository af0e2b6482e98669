import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { withConnection } from "../cli/database/connect";
import { Failure } from "../cli/system/failure";
import type { Lifetime } from "../cli/system/lifetime";
import { forwardingTo, replaying, standIn } from "../e2e/support/stand-in";
import type { Benchmark } from "./benchmark";
import { openDashboard } from "./support/dashboard";
import { childrenOf, cpuSecondsOf, megabytesOf, pin } from "./support/linux-process";
import { type Served, serve } from "./support/served";
import { quantile } from "./support/statistics";
import { startWideJvm, type WideJvm } from "./support/wide-jvm";

const POLL_MS = 5_000;
const ENTITIES = 200;
const COMMITS_PER_SECOND = 200;
const NODES_PER_APP = 10;
const WARM_UP_POLLS = 4;
/** Longer than the minute between two rounds of housekeeping. */
const POLLS = 14;
const MAX_MEGABYTES = 600;

interface Row extends Record<string, number> {
  nodes: number;
  missedPolls: number;
  peakMB: number;
  cpuMsPerPoll: number;
}

/** A console and its PostgreSQL on one core, with the overview open, and a fleet that replays a real JVM's answers. */
export const fleet: Benchmark = async ({ lifetime }) => {
  const lastCore = availableParallelism() - 1;
  // The watched JVM and its database inherit these cores, and so stay off the console's.
  pin([process.pid], `1-${lastCore}`);
  const jvm = await startWideJvm({ entities: ENTITIES, commitsPerSecond: COMMITS_PER_SECOND }, lifetime);
  pin([process.pid], `0-${lastCore}`);
  const small = await measure(50, jvm, lastCore, lifetime);
  const large = await measure(500, jvm, lastCore, lifetime);
  await jvm.stop();
  const broken = [small, large].flatMap(({ nodes, missedPolls, peakMB }) => [
    ...(missedPolls > 0 ? [`${missedPolls} polls of ${nodes} nodes were missed.`] : []),
    ...(peakMB >= MAX_MEGABYTES ? [`${nodes} nodes took ${peakMB} MB.`] : []),
  ]);
  if (large.cpuMsPerPoll > small.cpuMsPerPoll) broken.push("The CPU time grew faster than the fleet.");
  return {
    rows: [small, large],
    conditions: { node: process.version, entities: String(ENTITIES), commitsPerSecond: String(COMMITS_PER_SECOND) },
    broken,
  };
};

async function measure(nodes: number, jvm: WideJvm, lastCore: number, lifetime: Lifetime): Promise<Row> {
  const served = await serve(lifetime);
  const answer = replaying(forwardingTo(jvm.jolokia.url), POLL_MS);
  for (let index = 0; index < nodes; index++) {
    const names = { app: `app-${Math.floor(index / NODES_PER_APP)}`, node: `node-${index}` };
    await served.call("/nodes", { ...names, ...jvm.jolokia, url: await standIn(answer, lifetime) });
  }
  const postgres = (): number[] => [served.postgresPid, ...childrenOf(served.postgresPid)];
  pin([served.pid, ...postgres()], "0");
  pin([process.pid, jvm.pid], `1-${lastCore}`);
  const overview = await openDashboard(served, ["/apps"]);

  const from = (Math.ceil(Date.now() / POLL_MS) + WARM_UP_POLLS) * POLL_MS;
  await sleep(from - 2 * POLL_MS - Date.now());
  await leaveFiveMinutesToRollUp(served);
  await sleep(from - Date.now());
  overview.answers.length = 0;
  const before = { console: cpuSecondsOf([served.pid]), postgres: cpuSecondsOf(postgres()) };
  await sleep(POLLS * POLL_MS);
  const consoleSeconds = cpuSecondsOf([served.pid]) - before.console;
  const postgresSeconds = cpuSecondsOf(postgres()) - before.postgres;
  await overview.close();
  await sleep(POLL_MS);

  const percentOfCore = (seconds: number): number => Math.round((seconds * 100_000) / (POLLS * POLL_MS));
  const stored = await pollsStored(served, from);
  const feed = z
    .object({ items: z.array(z.unknown()) })
    .parse(await (await served.call("/apps/app-0/notifications/events")).json());
  if (feed.items.length === 0) throw new Failure("The commits were meant to reach the console's feed.");
  const row = {
    nodes,
    missedPolls: nodes * POLLS - stored,
    peakMB: megabytesOf(served.pid, "VmHWM"),
    consoleCpuPercent: percentOfCore(consoleSeconds),
    postgresCpuPercent: percentOfCore(postgresSeconds),
    cpuMsPerPoll: Number((((consoleSeconds + postgresSeconds) * 1000) / stored).toFixed(1)),
    overviewP95Ms: Math.round(quantile(overview.answers, 0.95)),
  };
  pin([process.pid, jvm.pid], `0-${lastCore}`);
  await served.stop();
  return row;
}

/** The run is shorter than a roll-up's period, and must not get away without paying for one. */
function leaveFiveMinutesToRollUp({ databaseUrl }: Served): Promise<unknown> {
  return withConnection(databaseUrl, (db) =>
    db.query(`
      DELETE FROM "Sample" WHERE seconds > 0;
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
      SELECT "nodeId", 0, date_bin('5 min', now(), 'epoch') - interval '10 min' + poll * interval '5 s', "layoutId", 1, cells
      FROM (SELECT DISTINCT ON ("nodeId") * FROM "Sample" ORDER BY "nodeId", at DESC) latest, generate_series(0, 59) poll`),
  );
}

/** The intervals of the run in which a node's history has a row. */
function pollsStored({ databaseUrl }: Served, from: number): Promise<number> {
  const sql = `
    SELECT count(DISTINCT ("nodeId", date_bin($3, at, $1)))::int AS stored
    FROM "Sample" WHERE seconds = 0 AND at >= $1 AND at < $2`;
  const window = [new Date(from), new Date(from + POLLS * POLL_MS), `${POLL_MS} ms`];
  return withConnection(databaseUrl, async (db) => (await db.query(sql, window)).rows[0].stored);
}
