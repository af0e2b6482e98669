import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { withBuildLock } from "../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { projectRoot } from "../cli/project";
import { Failure } from "../cli/system/failure";
import type { Benchmark } from "./benchmark";

const report = z.object({
  eclipseLink: z.string(),
  java: z.string(),
  rows: z.array(
    z.object({
      change: z.string(),
      through: z.string(),
      rounds: z.int(),
      staleRounds: z.int(),
      commits: z.int(),
      failedRequests: z.int(),
      medianMs: z.number().transform((ms) => Number(ms.toFixed(2))),
    }),
  ),
});

/** Changes a cache under write load, through the connector and through stock EclipseLink. */
export const staleness: Benchmark = async ({ lifetime, scratch }) => {
  const file = join(scratch, "staleness.json");
  const args = mavenArguments(
    ...["--quiet", "-pl", "connector-eclipselink", "-am", "test"],
    ...["-Dtest=StalenessBenchmark", "-Dsurefire.failIfNoSpecifiedTests=false", `-Dreport=${file}`],
  );
  const env = { ...process.env, ...mavenEnvironment() };
  const succeeded = await withBuildLock(lifetime, (supervisor) =>
    supervisor.run({ name: "maven", command: requireToolchain().maven, args, cwd: projectRoot, env }),
  );
  if (!succeeded) throw new Failure("The staleness benchmark did not run to its end.");

  const { rows, ...conditions } = report.parse(JSON.parse(readFileSync(file, "utf8")));
  const broken = rows
    .filter(({ through, staleRounds }) => through === "connector" && staleRounds > 0)
    .map(({ change, staleRounds }) => `The connector left stale entries in ${staleRounds} rounds of "${change}".`);
  return { rows, conditions, broken };
};
