import { z } from "zod";
import { Lifetime } from "../cli/system/lifetime";
import { startJdbcDatabase } from "../e2e/support/databases";
import type { Benchmark } from "./benchmark";
import { prepareJavaSite } from "./support/bench-jvm";
import { reportOf } from "./support/java-report";
import { median, quantile, rounded } from "./support/statistics";

const COMMITS = 40_000;
const PER_SECOND = 1_000;
const NODES = 3;
const LIMIT_MS = 100;
const MIN_SHARE_IN_TIME = 0.9999;
const SOURCES = [
  { database: "postgresql", method: "logical" },
  { database: "mysql", method: "binlog" },
] as const;

const Report = z.object({ nanos: z.array(z.number()), seconds: z.number() });

/** The time from a commit outside the application until every node has invalidated its entry, under steady writes. */
export const fresh: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const rows = [];
  for (const { database, method } of SOURCES) {
    const server = new Lifetime();
    lifetime.defer(() => server.end());
    const program = ["Arrivals", method, ...[COMMITS, PER_SECOND, NODES].map(String)];
    const { nanos, seconds } = await reportOf(site, await startJdbcDatabase(database, server), program, Report);
    await server.end();
    const ms = nanos.map((time) => time / 1e6);
    rows.push({
      method,
      commitsPerSecond: rounded(COMMITS / seconds),
      medianMs: rounded(median(ms), 1),
      p99Ms: rounded(quantile(ms, 0.99), 1),
      p9999Ms: rounded(quantile(ms, MIN_SHARE_IN_TIME), 1),
      late: ms.filter((time) => time > LIMIT_MS).length,
      missed: COMMITS - ms.length,
    });
  }
  const broken = rows.flatMap(({ method, commitsPerSecond, late, missed }) => [
    ...(commitsPerSecond < 0.98 * PER_SECOND
      ? [`With ${method} the writers made only ${commitsPerSecond} commits a second.`]
      : []),
    ...(missed > 0 ? [`With ${method}, ${missed} changes were missed.`] : []),
    ...(1 - late / COMMITS < MIN_SHARE_IN_TIME
      ? [`With ${method}, ${late} of ${COMMITS} changes took over ${LIMIT_MS} ms.`]
      : []),
  ]);
  return { rows, conditions: { commits: String(COMMITS), nodes: String(NODES) }, broken };
};
