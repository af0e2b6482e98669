import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Benchmark } from "./benchmark";
import { runConnectorTests } from "./connector-tests";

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
  await runConnectorTests(lifetime, "StalenessBenchmark", { report: file });

  const { rows, ...conditions } = report.parse(JSON.parse(readFileSync(file, "utf8")));
  const broken = rows
    .filter(({ through, staleRounds }) => through === "connector" && staleRounds > 0)
    .map(({ change, staleRounds }) => `The connector left stale entries in ${staleRounds} rounds of "${change}".`);
  return { rows, conditions, broken };
};
