import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Benchmark } from "./benchmark";
import { prepareJavaSite, startJava } from "./support/bench-jvm";
import { median, rounded } from "./support/statistics";

const MAX_OVERHEAD_NS = 50;

/** Bare and watched take turns, so that a slow minute on the machine hits both. */
const ROUNDS = 3;
const JMH = ["-f", "1", "-wi", "4", "-i", "5", "-w", "1s", "-r", "1s", "-bm", "avgt", "-tu", "ns", "-rf", "json"];

const Results = z.array(
  z.object({
    params: z.object({ watched: z.string(), keyType: z.string() }),
    primaryMetric: z.object({ rawData: z.array(z.array(z.number())) }),
  }),
);

/** The time of a hit in a Spring cache on Caffeine, with and without the starter. */
export const lookup: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const results: z.infer<typeof Results> = [];
  for (let round = 0; round < ROUNDS; round++) {
    const file = join(site.directory, `lookup-${round}.json`);
    const args = ["-cp", site.classPath, "org.openjdk.jmh.Main", "CachedLookup", ...JMH, "-rff", file];
    await startJava(site, `lookup-${round}`, args, ["Benchmark result is saved"]);
    results.push(...Results.parse(JSON.parse(readFileSync(file, "utf8"))));
  }

  const rows = ["Long", "String"].map((key) => {
    const [bareNs = 0, watchedNs = 0] = ["false", "true"].map((watched) =>
      median(
        results
          .filter(({ params }) => params.keyType === key && params.watched === watched)
          .flatMap(({ primaryMetric }) => primaryMetric.rawData.flat()),
      ),
    );
    return {
      key,
      bareNs: rounded(bareNs, 1),
      watchedNs: rounded(watchedNs, 1),
      addedNs: rounded(watchedNs - bareNs, 1),
    };
  });
  const broken = rows
    .filter(({ addedNs }) => addedNs > MAX_OVERHEAD_NS)
    .map(({ key, addedNs }) => `Counting adds ${addedNs} ns to a lookup by a ${key} key.`);
  return { rows, conditions: { rounds: String(ROUNDS) }, broken };
};
