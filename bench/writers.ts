import { z } from "zod";
import { Lifetime } from "../cli/system/lifetime";
import { startJdbcDatabase } from "../e2e/support/databases";
import type { Benchmark } from "./benchmark";
import { prepareJavaSite } from "./support/bench-jvm";
import { reportOf } from "./support/java-report";
import { median, rounded } from "./support/statistics";

const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;
const MIN_SHARE = 0.8;
const SOURCES = [
  { database: "postgresql", methods: ["logical", "triggers"] },
  { database: "mysql", methods: ["binlog"] },
] as const;

/** The commit rate that other writers keep under each method of change notification, against no watcher. */
export const writers: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const rows = [];
  for (const { database, methods } of SOURCES) {
    const server = new Lifetime();
    lifetime.defer(() => server.end());
    const program = ["CommitRates", String(WARM_UP_ROUNDS + ROUNDS), "off", ...methods];
    const report = await reportOf(
      site,
      await startJdbcDatabase(database, server),
      program,
      z.record(z.string(), z.array(z.number())),
    );
    await server.end();
    for (const method of methods) {
      for (const count of [1, 32]) {
        const [bare = [], watched = []] = ["off", method].map((name) =>
          report[`${name} ${count}`]?.slice(WARM_UP_ROUNDS),
        );
        const share = median(watched.map((rate, round) => rate / (bare[round] ?? 0)));
        rows.push({
          method,
          writers: count,
          barePerSecond: median(bare),
          watchedPerSecond: median(watched),
          share: rounded(share, 2),
        });
      }
    }
  }
  const broken = rows
    .filter(({ method, share }) => method !== "triggers" && share < MIN_SHARE)
    .map(
      ({ method, writers: count, share }) =>
        `With ${method}, ${count} writers keep ${share} of their commit rate, not ${MIN_SHARE}.`,
    );
  return { rows, conditions: { rounds: String(ROUNDS) }, broken };
};
