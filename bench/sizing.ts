import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { curveOf, hitRateAt } from "../lib/features/caches/sizing/curve";
import { SizingReport } from "../lib/features/caches/sizing/report";
import type { Benchmark } from "./benchmark";
import { runConnectorTests } from "./connector-tests";

const DRAWS = 10;

const Run = z.object({
  trace: z.string(),
  sizes: z.array(z.number()),
  hitRates: z.array(z.number()),
  reports: z.array(z.string()),
});

/** A sampler that runs by itself knows nothing of the cache around it. */
const NO_CACHE = { root: "", members: [], entries: 0, entryBytes: null, heapBytes: 0 };

/** Sets the console's curve, drawn from the connector's reports, against what caches of each size really answered. */
export const sizing: Benchmark = async ({ lifetime, scratch }) => {
  await runConnectorTests(lifetime, "AccuracyTest,SizingTest", { reports: scratch, draws: String(DRAWS) });
  const rows = readdirSync(scratch)
    .filter((file) => /^(lru|real)/.test(file))
    .map((file) => rowOf(Run.parse(JSON.parse(readFileSync(join(scratch, file), "utf8"))), file === "real" ? 5 : 2));
  const broken = rows
    .filter(({ meanError, bound }) => meanError > bound)
    .map(({ trace, meanError }) => `The curve is off by ${meanError} points on "${trace}".`);
  return { rows, conditions: { draws: String(DRAWS) }, broken };
};

type Row = { trace: string } & Record<"sampledPercent" | "meanError" | "worstDraw" | "worstPoint" | "bound", number>;

function rowOf({ trace, sizes, hitRates, reports }: z.infer<typeof Run>, bound: number): Row {
  const parsed = reports.map((report) => SizingReport.parse({ ...NO_CACHE, ...JSON.parse(report) }));
  const errors = parsed.map((report) => {
    const curve = curveOf(report, { type: "CACHE", size: 100 });
    return sizes.map((size, index) => Math.abs(hitRateAt(curve, size) - (hitRates[index] ?? 0)));
  });
  return {
    trace,
    sampledPercent: percent(mean(parsed.map(({ rate }) => rate))),
    meanError: percent(mean(errors.flat())),
    worstDraw: percent(Math.max(...errors.map(mean))),
    worstPoint: percent(Math.max(...errors.flat())),
    bound,
  };
}

function mean(values: number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

function percent(share: number): number {
  return Number((share * 100).toFixed(2));
}
