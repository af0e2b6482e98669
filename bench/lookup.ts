import type { Benchmark } from "./benchmark";
import { prepareJavaSite } from "./support/bench-jvm";
import { runJmh } from "./support/jmh";
import { rounded } from "./support/statistics";

const MAX_OVERHEAD_NS = 50;
const ROUNDS = 3;
const ITERATIONS = ["-wi", "4", "-i", "5", "-w", "1s", "-r", "1s"];

/** The time of a hit in a Spring cache on Caffeine, with and without the starter. */
export const lookup: Benchmark = async ({ lifetime }) => {
  const timeOf = await runJmh(await prepareJavaSite(lifetime), "CachedLookup", ROUNDS, ITERATIONS);
  const rows = ["Long", "String"].map((key) => {
    const [bareNs = 0, watchedNs = 0] = ["false", "true"].map((watched) => timeOf({ keyType: key, watched }));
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
