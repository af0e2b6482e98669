import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { type JavaSite, startJava } from "./bench-jvm";
import { median } from "./statistics";

const Results = z.array(
  z.object({
    benchmark: z.string(),
    params: z.record(z.string(), z.string()),
    primaryMetric: z.object({ rawData: z.array(z.array(z.number())) }),
  }),
);

/** The median time in nanoseconds of the runs with these parameters. `method` names the benchmark's method. */
export type Timings = (wanted: Record<string, string>) => number;

/** Runs a JMH class in several rounds, in which its variants take turns, so that a slow minute hits them all. */
export async function runJmh(site: JavaSite, name: string, rounds: number, iterations: string[]): Promise<Timings> {
  const results: z.infer<typeof Results> = [];
  for (let round = 0; round < rounds; round++) {
    const file = join(site.directory, `${name}-${round}.json`);
    const options = ["-f", "1", ...iterations, "-bm", "avgt", "-tu", "ns", "-rf", "json", "-rff", file];
    await startJava(
      site,
      `${name}-${round}`,
      ["-cp", site.classPath, "org.openjdk.jmh.Main", name, ...options],
      ["Benchmark result is saved"],
    );
    results.push(...Results.parse(JSON.parse(readFileSync(file, "utf8"))));
  }
  return ({ method = "", ...wanted }) =>
    median(
      results
        .filter(
          ({ benchmark, params }) =>
            benchmark.endsWith(method) && Object.entries(wanted).every(([key, value]) => params[key] === value),
        )
        .flatMap(({ primaryMetric }) => primaryMetric.rawData.flat()),
    );
}
