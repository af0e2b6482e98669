import { messageOf, printable } from "./failure";
import { applyLogSettings } from "./json-log";

type Cleanup = () => unknown;

/** Owns what a command has started, and ends it in reverse order. */
export class Lifetime {
  readonly #cleanups: Cleanup[] = [];
  readonly #ending = new AbortController();
  #ended: Promise<void> | undefined;

  /** Aborts as the end begins, after which nothing new may start. */
  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  defer(cleanup: Cleanup): void {
    this.#cleanups.push(cleanup);
  }

  end(): Promise<void> {
    this.#ending.abort();
    this.#ended ??= this.#unwind();
    return this.#ended;
  }

  async #unwind(): Promise<void> {
    for (let cleanup = this.#cleanups.pop(); cleanup; cleanup = this.#cleanups.pop()) {
      try {
        await cleanup();
      } catch (error) {
        console.error(`beandeck: while stopping: ${messageOf(error)}`);
      }
    }
  }
}

type Work = (lifetime: Lifetime) => Promise<unknown>;

/** Runs something that is meant to be stopped by a signal, which is therefore a success. */
export function runService(work: Work): Promise<never> {
  return runToExit((lifetime) => applyLogSettings().then(() => work(lifetime)), 0);
}

/** Runs something that is meant to finish. It may set `process.exitCode`. */
export function runTask(work: Work): Promise<never> {
  return runToExit(work, 130);
}

async function runToExit(work: Work, interruptedStatus: number): Promise<never> {
  const lifetime = new Lifetime();
  // A closed terminal or pipe must not cut the clean-up short.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const status = await Promise.race([
    interruption().then(() => interruptedStatus),
    work(lifetime).then(() => process.exitCode),
  ]).catch((error: unknown) => {
    console.error("beandeck:", printable(error));
    return 1;
  });
  await lifetime.end();
  // Writes to a pipe are asynchronous, and exiting would drop the rest of a long answer.
  await new Promise((flushed) => process.stdout.write("", flushed));
  process.exit(status);
}

function interruption(): Promise<void> {
  return new Promise((resolve) => {
    // The handlers stay: under npm one Ctrl-C arrives twice, from the terminal and from npm.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(signal, () => resolve());
    // npm cannot pass on a SIGKILL, and to the user npm's process is the one they started.
    if (process.env.npm_lifecycle_script?.startsWith("exec node ")) {
      const npm = process.ppid;
      setInterval(() => process.ppid !== npm && resolve(), 250).unref();
    }
    delete process.env.npm_lifecycle_script;
  });
}
