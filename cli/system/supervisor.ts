import { type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { codeOf, Failure, messageOf } from "./failure";
import { readJson, writeJson } from "./files";
import { identify, isRunning, processIdentity } from "./identity";
import type { Lifetime } from "./lifetime";
import { eventually } from "./wait";
import { killWindowsTree, onWindows } from "./windows";

const processRecord = processIdentity.extend({ stopSignal: z.enum(["SIGINT", "SIGTERM"]), graceMs: z.number() });
type ProcessRecord = z.infer<typeof processRecord>;

export interface Launch extends Pick<SpawnOptions, "cwd" | "env" | "uid" | "gid"> {
  name: string;
  command: string;
  args: string[];
  /** The file that takes the output; without one it goes to the terminal. */
  log?: string;
  stopSignal?: ProcessRecord["stopSignal"];
  /** How long it may take to stop before it is killed. */
  graceMs?: number;
}

export interface Child {
  pid: number;
  /** Resolves with the exit status, or with null when a signal ended it. */
  exited: Promise<number | null>;
  isRunning(): boolean;
  stop(): Promise<void>;
}

/** Starts processes and records them on disk, so that they are ended even if this process is killed first. */
export class Supervisor {
  private constructor(
    private readonly directory: string,
    private readonly lifetime: Lifetime,
  ) {}

  /** Ends whatever a killed predecessor left running. The caller must hold the lock that covers `directory`. */
  static async takeOver(directory: string, lifetime: Lifetime): Promise<Supervisor> {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const files = readdirSync(directory).filter((name) => name.endsWith(".json"));
    await Promise.all(
      files.map(async (name) => {
        const orphan = readJson(join(directory, name), processRecord);
        if (orphan) await end(orphan);
        rmSync(join(directory, name), { force: true });
      }),
    );
    return new Supervisor(directory, lifetime);
  }

  async start({
    name,
    command,
    args,
    log,
    stopSignal = "SIGTERM",
    graceMs = 4000,
    ...options
  }: Launch): Promise<Child> {
    this.lifetime.signal.throwIfAborted();
    const output = log === undefined ? "inherit" : openLog(log);
    // In a group of its own, a Ctrl-C does not reach it, so the order of stopping is ours to choose. On Windows it
    // would get a window of its own instead.
    const child = spawn(command, args, { ...options, detached: !onWindows, stdio: ["ignore", output, output] });
    if (output !== "inherit") closeSync(output);
    const { pid } = child;
    if (pid === undefined) {
      const [error] = await once(child, "error");
      throw new Failure(`Cannot run ${command}: ${messageOf(error)}`);
    }

    const record: ProcessRecord = { pid, started: identify(pid)?.started ?? "", stopSignal, graceMs };
    const file = join(this.directory, `${name}-${pid}.json`);
    // For an exit that skips the lifetime, such as Next.js calling process.exit().
    const askToStop = (): unknown => child.kill(stopSignal);
    process.setMaxListeners(process.getMaxListeners() + 1).once("exit", askToStop);
    const exited = once(child, "exit").then(([status]): number | null => {
      process.off("exit", askToStop).setMaxListeners(process.getMaxListeners() - 1);
      rmSync(file, { force: true });
      return status;
    });
    const stop = async (): Promise<void> => {
      await end(record);
      await exited;
    };
    this.lifetime.defer(stop);
    writeJson(file, record);
    return { pid, exited, stop, isRunning: () => isRunning(record) };
  }

  /** Runs a process to its end, and says whether it succeeded. */
  async run(launch: Launch): Promise<boolean> {
    const status = await (await this.start(launch)).exited;
    this.lifetime.signal.throwIfAborted();
    return status === 0;
  }
}

/** Keeps the previous run's log beside the new one, since that is where the cause of a crash is. */
function openLog(file: string): number {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  if (existsSync(file)) renameSync(file, `${file}.1`);
  return openSync(file, "a", 0o600);
}

async function end(record: ProcessRecord): Promise<void> {
  if (!isRunning(record)) return;
  const gone = (): boolean => !isRunning(record);
  if (onWindows) {
    killWindowsTree(record.pid);
    await eventually(gone, 5000, 20);
    return;
  }
  signalGroup(record.pid, record.stopSignal);
  // A suspended process would hold the signal until it was killed.
  signalGroup(record.pid, "SIGCONT");
  await eventually(gone, record.graceMs, 20);
  // Also after a timely exit, for the workers that a build tool leaves in its group.
  signalGroup(record.pid, "SIGKILL");
  await eventually(gone, 5000, 20);
}

function signalGroup(leader: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-leader, signal);
  } catch (error) {
    // macOS answers EPERM for a group of zombies.
    if (codeOf(error) !== "ESRCH" && codeOf(error) !== "EPERM") throw error;
  }
}
