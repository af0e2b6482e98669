import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { requireToolchain } from "../cli/build/toolchain";
import { startThrowawayPostgres } from "../cli/database/throwaway";
import { Failure } from "../cli/system/failure";
import { generateSecret, lastLines } from "../cli/system/files";
import type { Benchmark } from "./benchmark";
import { prepareJavaSite } from "./support/bench-jvm";
import { median, quantile, rounded } from "./support/statistics";

const ROUNDS = 1_500;
const WARM_UP_SHARE = 1 / 3;
const MAX_TIMES_BARE = 10;

/** Each with the names of its timings in the report, and of those that it is set against. */
const COMPARISONS = [
  { work: "commit to invalidated entry", own: "invalidation", against: "a bare NOTIFY", bare: "notify" },
  {
    work: "commit to invalidated entry",
    own: "invalidation",
    against: "a commit with NOTIFY",
    bare: "commitAndNotify",
  },
  ...[1, 100, 10_000].map((rows) => ({
    work: `an UPDATE of ${rows} with triggers`,
    own: `watched${rows}`,
    against: "none",
    bare: `plain${rows}`,
  })),
];

/** The time from a write outside the application until its cache entry is invalid, and what the triggers cost the writer. */
export const fresh: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const postgres = await startThrowawayPostgres(lifetime);
  const { host, pathname, username: user, password } = new URL(await postgres.database("fresh", generateSecret()));
  const [report, log] = [join(site.directory, "report.json"), join(site.directory, "fresh.log")];
  const finished = await site.supervisor.run({
    name: "fresh",
    command: requireToolchain().java,
    args: ["-XX:+UseSerialGC", "-cp", site.classPath, "dev.beandeck.bench.fresh.OutsideWrites", report, String(ROUNDS)],
    env: {
      NODE_ENV: process.env.NODE_ENV,
      DATABASE_URL: `jdbc:postgresql://${host}${pathname}?${new URLSearchParams({ user, password })}`,
    },
    log,
  });
  if (!finished)
    throw new Failure(`The writes did not run to the end:\n\n${lastLines(log, 40).replaceAll(password, "***")}`);

  const nanos = z.record(z.string(), z.array(z.number())).parse(JSON.parse(readFileSync(report, "utf8")));
  const msOf = (name: string): number[] => {
    const all = nanos[name] ?? [];
    return all.slice(all.length * WARM_UP_SHARE).map((time) => time / 1e6);
  };
  const rows = COMPARISONS.map(({ work, own, against, bare }) => ({
    work,
    medianMs: rounded(median(msOf(own)), 2),
    p99Ms: rounded(quantile(msOf(own), 0.99), 2),
    against,
    itsMedianMs: rounded(median(msOf(bare)), 2),
    itsP99Ms: rounded(quantile(msOf(bare), 0.99), 2),
  }));
  const times = quantile(msOf("invalidation"), 0.99) / quantile(msOf("notify"), 0.99);
  const broken =
    times < MAX_TIMES_BARE
      ? []
      : [`At p99 an invalidation takes ${rounded(times, 1)} times a bare NOTIFY, not under ${MAX_TIMES_BARE}.`];
  return { rows, conditions: { database: "PostgreSQL", rounds: String(ROUNDS * (1 - WARM_UP_SHARE)) }, broken };
};
