import { setTimeout as sleep } from "node:timers/promises";
import { withConnection } from "../../cli/database/connect";
import { sum } from "../../lib/base/values/collections";
import { openDashboard } from "../support/dashboard";
import { childrenOf, cpuSecondsOf, megabytesOf } from "../support/linux-process";
import type { Served } from "../support/served";
import { quantile } from "../support/statistics";
import type { Membership } from "./pods";

export const POLL_MS = 5_000;
/** Longer than the minute between two rounds of housekeeping. */
const POLLS = 14;

export type Watched = Record<
  "duePolls" | "missedPolls" | "peakMB" | "consoleCpuPercent" | "postgresCpuPercent" | "cpuMsPerPoll" | "overviewP95Ms",
  number
>;

/** Measures a console with its overview open. `owners` is the SQL for the id and name of every node that it has had. */
export async function watch(served: Served, members: () => Membership[], owners: string): Promise<Watched> {
  const postgres = (): number[] => [served.postgresPid, ...childrenOf(served.postgresPid)];
  const overview = await openDashboard(served, ["/apps"]);
  await leaveFiveMinutesToRollUp(served);
  const from = (Math.ceil(Date.now() / POLL_MS) + 1) * POLL_MS;
  await sleep(from - Date.now());
  overview.answers.length = 0;
  const before = { console: cpuSecondsOf([served.pid]), postgres: cpuSecondsOf(postgres()) };
  await sleep(POLLS * POLL_MS);
  const consoleSeconds = cpuSecondsOf([served.pid]) - before.console;
  const postgresSeconds = cpuSecondsOf(postgres()) - before.postgres;
  await overview.close();
  await sleep(POLL_MS);

  const stored = await intervalsStored(served, from, owners);
  const due = members().map((member) => ({ name: member.name, intervals: intervalsDue(member, from) }));
  const percentOfCore = (seconds: number): number => Math.round((seconds * 100_000) / (POLLS * POLL_MS));
  return {
    duePolls: sum(due, ({ intervals }) => intervals.length),
    missedPolls: sum(due, ({ name, intervals }) => intervals.filter((each) => !stored.has(`${name} ${each}`)).length),
    peakMB: megabytesOf(served.pid, "VmHWM"),
    consoleCpuPercent: percentOfCore(consoleSeconds),
    postgresCpuPercent: percentOfCore(postgresSeconds),
    cpuMsPerPoll: Number((((consoleSeconds + postgresSeconds) * 1000) / stored.size).toFixed(1)),
    overviewP95Ms: Math.round(quantile(overview.answers, 0.95)),
  };
}

/** The intervals of the run through which a JVM ran, whether or not the console had let it in. */
function intervalsDue(member: Membership, from: number): number[] {
  return Array.from({ length: POLLS }, (_, interval) => interval).filter(
    (interval) => member.from <= from + interval * POLL_MS && from + (interval + 1) * POLL_MS <= member.until,
  );
}

/** The run is shorter than a roll-up's period, and must not get away without paying for one. */
function leaveFiveMinutesToRollUp({ databaseUrl }: Served): Promise<unknown> {
  return withConnection(databaseUrl, (db) =>
    db.query(`
      DELETE FROM "Sample" WHERE seconds > 0 OR at < now() - interval '15 s';
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
      SELECT "nodeId", 0, date_bin('5 min', now(), 'epoch') - interval '15 min' + poll * interval '5 s', "layoutId", 1, cells
      FROM (SELECT DISTINCT ON ("nodeId") * FROM "Sample" ORDER BY "nodeId", at DESC) latest, generate_series(0, 59) poll
      ON CONFLICT DO NOTHING`),
  );
}

/** A node's name and the number of an interval, for each in which its history has a row. */
async function intervalsStored({ databaseUrl }: Served, from: number, owners: string): Promise<Set<string>> {
  const sql = `
    SELECT name || ' ' || floor(extract(epoch FROM at - $1) * 1000 / $3) AS stored
    FROM "Sample" JOIN (${owners}) node ON id = "nodeId" WHERE seconds = 0 AND at >= $1 AND at < $2`;
  const window = [new Date(from), new Date(from + POLLS * POLL_MS), POLL_MS];
  const { rows } = await withConnection(databaseUrl, (db) => db.query<{ stored: string }>(sql, window));
  return new Set(rows.map(({ stored }) => stored));
}
