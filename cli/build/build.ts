import { existsSync, rmSync, writeFileSync } from "node:fs";
import { inProject, installed, inWorkspace, projectRoot } from "../project";
import { Failure } from "../system/failure";
import { copyWritable, lastLines, materialise, readIfPresent, requireWritable } from "../system/files";
import { Lifetime } from "../system/lifetime";
import { holdLock } from "../system/lock";
import { say, withProgress } from "../system/progress";
import { Supervisor } from "../system/supervisor";
import { fingerprint } from "./fingerprint";

export type RunTool = (command: string, args: string[], env?: Record<string, string>) => Promise<void>;

export interface BuildStep {
  name: string;
  title: string;
  /** Files and folders, relative to the project. One that does not exist counts as empty. */
  inputs: string[];
  outputs: string[];
  run(tool: RunTool): Promise<void>;
}

const NOT_AN_INPUT = /(^|\/)(target|generated|\.DS_Store)$|\/src\/test$|\.test\.tsx?$/;

/** Brings the steps up to date: those of one chain in order, and the chains side by side. */
export async function build(chains: BuildStep[][], lifetime: Lifetime): Promise<void> {
  if (chains.flat().every((step) => isCurrent(step, inputsOf(step)))) return;
  await withBuildLock(lifetime, (supervisor) =>
    Promise.all(
      chains.map(async (chain) => {
        for (const step of chain) await bringUpToDate(step, supervisor);
      }),
    ),
  );
}

/** Instances with different data directories share the checkout, and its build tools cannot share their output. */
export async function withBuildLock<T>(lifetime: Lifetime, work: (supervisor: Supervisor) => Promise<T>): Promise<T> {
  const building = new Lifetime();
  lifetime.signal.throwIfAborted();
  lifetime.defer(() => building.end());
  let announced = false;
  try {
    if (installed) requireWritable(inWorkspace(), "the build directory", "XDG_CACHE_HOME");
    await holdLock(inWorkspace(".build", "lock"), building, (pid) => {
      if (!announced) say(`… Waiting for the build that process ${pid} is running`);
      announced = true;
    });
    const supervisor = await Supervisor.takeOver(inWorkspace(".build", "processes"), building);
    if (installed) await copyJavaSources();
    return await work(supervisor);
  } finally {
    await building.end();
  }
}

function copyJavaSources(): Promise<void> {
  const copy = inWorkspace("jvm");
  return materialise(copy, fingerprint(projectRoot, ["jvm"], NOT_AN_INPUT), () => copyWritable(inProject("jvm"), copy));
}

/** Runs a tool quietly, and shows its output only if it fails. */
export function toolRunner({ name, title }: Pick<BuildStep, "name" | "title">, supervisor: Supervisor): RunTool {
  const log = inWorkspace(".build", "logs", `${name}.log`);
  return async (command, args, env) => {
    if (await supervisor.run({ name, command, args, log, cwd: inWorkspace(), env: { ...process.env, ...env } })) return;
    throw new Failure(`${title} failed. The end of ${log}:\n\n${lastLines(log, 60)}`);
  };
}

async function bringUpToDate(step: BuildStep, supervisor: Supervisor): Promise<void> {
  // Taken first, so that a file edited during the build makes the next start build again.
  const inputs = inputsOf(step);
  if (isCurrent(step, inputs)) return;
  rmSync(stampOf(step), { force: true });
  await withProgress(step.title, () => step.run(toolRunner(step, supervisor)));
  writeFileSync(stampOf(step), inputs);
}

function isCurrent(step: BuildStep, inputs: string): boolean {
  return readIfPresent(stampOf(step)) === inputs && step.outputs.every((output) => existsSync(output));
}

function inputsOf(step: BuildStep): string {
  return fingerprint(projectRoot, step.inputs, NOT_AN_INPUT);
}

function stampOf(step: BuildStep): string {
  return inWorkspace(".build", `${step.name}.stamp`);
}
