import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { inProject } from "../cli/project";
import { Failure } from "../cli/system/failure";
import { type Lifetime, runTask } from "../cli/system/lifetime";
import { scratchDirectory } from "../cli/system/scratch";
import { advice } from "./advice";
import { attach } from "./attach";
import { audit } from "./audit";
import type { Benchmark } from "./benchmark";
import { borrow } from "./borrow";
import { find } from "./find";
import { fleet } from "./fleet";
import { fresh } from "./fresh";
import { history } from "./history";
import { issue } from "./issue";
import { lookup } from "./lookup";
import { page } from "./page";
import { poll } from "./poll";
import { revoke } from "./revoke";
import { search } from "./search";
import { sizing } from "./sizing";
import { soak } from "./soak";
import { staleness } from "./staleness";
import { viewers } from "./viewers";
import { writers } from "./writers";

const BENCHMARKS = new Map<string, Benchmark>([
  ["attach", attach],
  ["staleness", staleness],
  ["poll", poll],
  ["find", find],
  ["fresh", fresh],
  ["writers", writers],
  ["revoke", revoke],
  ["viewers", viewers],
  ["fleet", fleet],
  ["history", history],
  ["issue", issue],
  ["search", search],
  ["audit", audit],
  ["sizing", sizing],
  ["advice", advice],
  ["lookup", lookup],
  ["borrow", borrow],
  ["page", page],
  ["soak", soak],
]);

/** Runs the benchmarks that are named, or all of them. */
export function main(): Promise<never> {
  return runTask(async (lifetime) => {
    const broken: string[] = [];
    for (const [name, benchmark] of chosen(process.argv.slice(2))) {
      broken.push(...(await record(name, benchmark, lifetime)));
    }
    if (broken.length > 0) throw new Failure(broken.join("\n"));
  });
}

function chosen(names: string[]): [string, Benchmark][] {
  const unknown = names.find((name) => !BENCHMARKS.has(name));
  if (unknown !== undefined) {
    throw new Failure(`There is no benchmark "${unknown}". Choose from: ${[...BENCHMARKS.keys()].join(", ")}.`);
  }
  return [...BENCHMARKS].filter(([name]) => names.length === 0 || names.includes(name));
}

async function record(name: string, benchmark: Benchmark, lifetime: Lifetime): Promise<string[]> {
  console.log(`Measuring ${name}`);
  const measurement = await benchmark({ lifetime, scratch: scratchDirectory(lifetime) });
  const machine = { cpu: cpus()[0]?.model, cores: availableParallelism(), loadAverage: loadavg()[0] };
  const result = { name, at: new Date().toISOString(), machine, ...measurement };
  const file = inProject("bench", "results", `${name}.json`);
  mkdirSync(inProject("bench", "results"), { recursive: true });
  writeFileSync(file, `${JSON.stringify(result, null, 2)}\n`);
  console.table(measurement.rows);
  console.log(`Written to ${file}`);
  return measurement.broken;
}
