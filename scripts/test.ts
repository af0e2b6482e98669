import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "../cli/build/build";
import { prismaClient } from "../cli/build/console";
import { Failure, messageOf } from "../cli/system/failure";
import { type Lifetime, runTask } from "../cli/system/lifetime";
import { elapsedSince } from "../cli/system/progress";
import { scratchDirectory } from "../cli/system/scratch";
import { Supervisor } from "../cli/system/supervisor";
import { sum, type Tally } from "./testing/reports";
import { type Context, NO_TESTS, STAGES, type Stage } from "./testing/stages";

const PREPARE: Stage = {
  name: "prepare",
  run: ({ lifetime }) => build([[prismaClient]], lifetime).then(() => NO_TESTS),
};

export function main(): Promise<never> {
  return runTask(async (lifetime) => runStages(selectStages(process.argv.slice(2)), lifetime));
}

function selectStages(names: string[]): Stage[] {
  const known = STAGES.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Failure(`There is no stage "${unknown}". The stages are ${known.join(", ")}.`);
  if (names.length === 0) return STAGES.filter(({ onRequest }) => !onRequest);
  const wanted = STAGES.filter(({ name }) => names.includes(name));
  return STAGES.filter((stage) => wanted.includes(stage) || wanted.some(({ needs }) => needs === stage.name));
}

async function runStages(stages: Stage[], lifetime: Lifetime): Promise<void> {
  const scratch = scratchDirectory(lifetime);
  const context = { lifetime, scratch, supervisor: await Supervisor.takeOver(join(scratch, "processes"), lifetime) };

  const tallies = new Map<string, Tally>();
  const summary: string[] = [];
  for (const stage of [PREPARE, ...stages]) {
    const label = stage.name.padEnd(10);
    if (stage.needs && tallies.get(stage.needs)?.failures.length) {
      summary.push(`- ${label} not run, because the ${stage.needs} stage failed`);
      continue;
    }
    const started = performance.now();
    const tally = await runStage(stage, context);
    tallies.set(stage.name, tally);
    summary.push(`${tally.failures.length > 0 ? "✗" : "✓"} ${label} ${elapsedSince(started).padStart(8)}`);
  }

  const { passed, failures } = sum([...tallies.values()]);
  const failed = [...tallies].flatMap(([name, tally]) => tally.failures.map((line) => `✗ ${name}: ${line}\n`)).join("");
  console.log(`\n${summary.join("\n")}\n\n${failed}${passed} passed, ${failures.length} failed`);
  // CI runs several test commands, and repeats all their failures at the end of its long log.
  if (process.env.BEANDECK_TEST_FAILURES) appendFileSync(process.env.BEANDECK_TEST_FAILURES, failed);
  process.exitCode = failures.length === 0 ? 0 : 1;
}

async function runStage(stage: Stage, context: Context): Promise<Tally> {
  console.log(`\n── ${stage.name}`);
  try {
    return await stage.run(context);
  } catch (error) {
    context.lifetime.signal.throwIfAborted();
    console.error(messageOf(error));
    return { passed: 0, failures: [messageOf(error).split("\n")[0] ?? ""] };
  }
}
