import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { formatDuration } from "../lib/base/values/duration";
import { curveOf, hitRateAt } from "../lib/features/caches/sizing/curve";
import { hitRateAtExpiry } from "../lib/features/caches/sizing/expiry";
import { SizingReport } from "../lib/features/caches/sizing/report";
import type { Benchmark } from "./benchmark";
import { runConnectorTests } from "./connector-tests";
import { prepareJavaSite, startJava } from "./support/bench-jvm";
import { rounded } from "./support/statistics";

const MAX_ERROR_POINTS = 5;

/** One real change. `caching` gives an entity its first cache, of the size `to`. */
const Change = z.object({
  traffic: z.string(),
  size: z.number(),
  option: z.enum(["size", "expiryMs", "caching"]),
  from: z.number(),
  to: z.number(),
  report: z.string(),
  measured: z.number(),
});

/** Sets each kind of advice, as the console computes it, against the hit rate after the change was really made. */
export const advice: Benchmark = async ({ lifetime, scratch }) => {
  await runConnectorTests(lifetime, "UncachedEntityTest", { reports: scratch });
  const site = await prepareJavaSite(lifetime);
  await startJava(site, "changes", ["-cp", site.classPath, "dev.beandeck.bench.caches.RealChanges"], ["Done"]);

  const rows = [join(site.directory, "changes.log"), join(scratch, "uncached")]
    .flatMap((file) => readFileSync(file, "utf8").split("\n"))
    .filter((line) => line.startsWith("{"))
    .map((line) => rowOf(Change.parse(JSON.parse(line))));
  const broken = rows
    .filter(({ error }) => !(Math.abs(error) <= MAX_ERROR_POINTS))
    .map(({ traffic, change, error }) => `The estimate for ${change} is off by ${error} points on "${traffic}".`);
  return { rows, conditions: {}, broken };
};

type Row = Record<"traffic" | "change", string> & Record<"predicted" | "measured" | "error", number>;

function rowOf({ traffic, size, option, from, to, report, measured }: z.infer<typeof Change>): Row {
  const curve = curveOf(SizingReport.parse(JSON.parse(report)), {
    type: option === "caching" ? "NONE" : "CACHE",
    size,
  });
  const predicted = (option === "expiryMs" ? hitRateAtExpiry(curve, to) : hitRateAt(curve, to)) ?? Number.NaN;
  const changes = {
    size: `size ${from} to ${to}`,
    expiryMs: `expiry ${formatDuration(from)} to ${formatDuration(to)}`,
    caching: `a first cache of ${to}`,
  };
  return {
    traffic,
    change: changes[option],
    predicted: rounded(100 * predicted, 1),
    measured: rounded(100 * measured, 1),
    error: rounded(100 * (predicted - measured), 1),
  };
}
