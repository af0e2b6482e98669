import { execFileSync } from "node:child_process";
import { appendFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { findExecutable } from "../cli/system/executables";
import { Failure } from "../cli/system/failure";
import type { Database } from "../lib/base/db/client";
import { sum } from "../lib/base/values/collections";
import { cellReader } from "../lib/engine/history/cells";
import { RANGES, type Range } from "../lib/engine/history/ranges";
import type { Benchmark } from "./benchmark";
import { connect } from "./support/database";
import { type Served, serve } from "./support/served";
import { quantile } from "./support/statistics";
import { startWideJvm } from "./support/wide-jvm";

const POLL_MS = 5_000;
const RECORDED_POLLS = 12;
const BLOCK_POLLS = 1_440;
const CHARTS = 100;
const PROMISED_MS = 100;

interface Recording {
  keys: string[];
  /** For each poll, the values in the order of the keys. */
  polls: number[][];
}

/** Charts and disk for 30 days of one node, made from a minute of a real JVM with 200 entities. */
export const history: Benchmark = async ({ lifetime, scratch }) => {
  const promtool = findExecutable("promtool");
  if (!promtool) throw new Failure("promtool is not installed. On Debian: apt install prometheus");
  const jvm = await startWideJvm({ entities: 200 }, lifetime);
  const served = await serve(lifetime);
  await served.call("/nodes", { app: "wide", ...jvm.jolokia });
  await sleep((RECORDED_POLLS + 2) * POLL_MS);
  await jvm.stop();

  const db = await connect(served.databaseUrl, lifetime);
  lifetime.defer(() => db.$disconnect());
  const recording = await readRecording(db);
  const ourMB = await fillThirtyDays(db);
  const theirs = prometheusBytesPerSample(promtool, recording, scratch);
  const prometheusMB = Math.round((theirs * recording.keys.length * (RANGES["30d"] / POLL_MS)) / 1e6);

  const rows = [];
  for (const range of ["1h", "24h", "30d"] as const)
    rows.push({ range, ...(await timeCharts(served, recording, range)) });
  await db.$disconnect();
  await served.stop();
  const disk = { range: "30d on disk", series: recording.keys.length, ourMB, prometheusMB };
  return {
    rows: [...rows, disk],
    conditions: { prometheusBytesPerSample: theirs.toFixed(2) },
    broken: [
      ...rows
        .filter(({ p95Ms }) => p95Ms >= PROMISED_MS)
        .map(({ range, p95Ms }) => `A chart of ${range} took ${p95Ms} ms.`),
      ...(ourMB > prometheusMB ? [`History takes ${ourMB} MB, and ${prometheusMB} MB in Prometheus.`] : []),
    ],
  };
};

async function readRecording(db: Database): Promise<Recording> {
  const { layoutId } = await db.sample.findFirstOrThrow({ where: { seconds: 0 }, orderBy: { at: "desc" } });
  const { keys } = await db.seriesLayout.findUniqueOrThrow({ where: { id: layoutId } });
  const rows = await db.sample.findMany({ where: { seconds: 0, layoutId }, orderBy: { at: "asc" } });
  return { keys, polls: rows.map(({ cells }) => keys.map((_, position) => cellReader(cells)(position))) };
}

/** Rows are not compressed, so their size does not depend on their values. Answers the megabytes, with indexes. */
async function fillThirtyDays(db: Database): Promise<number> {
  await db.$executeRaw`
    WITH removed AS (DELETE FROM "Sample" RETURNING *),
      poll AS (SELECT * FROM removed WHERE seconds = 0 ORDER BY at DESC LIMIT 1),
      tier(seconds, step, span) AS (VALUES (0, 5, interval '6 h'), (300, 300, '24 h'), (3600, 3600, '30 d'))
    INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
    SELECT "nodeId", tier.seconds, moment, "layoutId", step / 5, CASE tier.seconds WHEN 0 THEN cells ELSE cells || cells END
    FROM poll, tier, make_interval(secs => step) every,
      generate_series(date_bin(every, now() - span, 'epoch'), now() - every, every) moment
    ON CONFLICT DO NOTHING`;
  await db.$executeRaw`VACUUM ANALYZE "Sample"`;
  const [{ bytes }] = await db.$queryRaw<[{ bytes: bigint }]>`
    SELECT pg_total_relation_size('"Sample"') + pg_total_relation_size('"SeriesLayout"') AS bytes`;
  return Math.round(Number(bytes) / 1e6);
}

const Chart = z.object({ series: z.array(z.object({ means: z.array(z.number().nullable()) })) });

/** An entity's hits and misses through the API, a different entity each time. */
async function timeCharts(
  served: Served,
  { keys }: Recording,
  range: Range,
): Promise<Record<"points" | "p95Ms", number>> {
  const times: number[] = [];
  let points = 0;
  for (const hits of keys.filter((key) => key.startsWith("cache_hits_total")).slice(0, CHARTS)) {
    const query = new URLSearchParams({ range, series: hits });
    query.append("series", hits.replace("hits", "misses"));
    const started = performance.now();
    const answer = await (await served.call(`/apps/wide/history?${query}`)).json();
    times.push(performance.now() - started);
    points = sum(Chart.parse(answer).series, ({ means }) => means.filter((mean) => mean !== null).length);
  }
  if (points < 200) throw new Failure(`The chart of ${range} has only ${points} points.`);
  return { points, p95Ms: Math.round(quantile(times, 0.95)) };
}

/**
 * Has Prometheus write one block of two hours. It gets counters as the whole numbers that it would scrape, exactly on
 * time, and only its chunks are counted, all of which is in its favour.
 */
function prometheusBytesPerSample(promtool: string, { keys, polls }: Recording, scratch: string): number {
  const [input, blocks] = [join(scratch, "samples.om"), join(scratch, "blocks")];
  for (const [position, key] of keys.entries()) {
    let total = 0;
    const lines = Array.from({ length: BLOCK_POLLS }, (_, poll) => {
      const value = polls[poll % polls.length]?.[position] ?? 0;
      total += Math.round((value * POLL_MS) / 1000);
      return `${key} ${/^\w+_total\b/.test(key) ? total : value} ${7_200 + (poll * POLL_MS) / 1000}\n`;
    });
    appendFileSync(input, lines.join(""));
  }
  appendFileSync(input, "# EOF\n");
  execFileSync(promtool, ["tsdb", "create-blocks-from", "openmetrics", input, blocks]);
  const files = readdirSync(blocks, { recursive: true, encoding: "utf8" }).filter((file) => /chunks\/\d+$/.test(file));
  return sum(files, (file) => statSync(join(blocks, file)).size) / (keys.length * BLOCK_POLLS);
}
