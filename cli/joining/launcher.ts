import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { findExecutable } from "../system/executables";
import { Failure } from "../system/failure";
import { eventually } from "../system/wait";

interface Output {
  succeeded: boolean;
  text: string;
}

/** Jolokia's jar as a program, which loads the agent into one running JVM. */
export class Launcher {
  readonly #java: string;

  constructor(
    private readonly jar: string,
    private readonly pid: number,
  ) {
    const { JAVA_HOME } = process.env;
    const java = findExecutable("java", JAVA_HOME ? join(JAVA_HOME, "bin") : undefined);
    if (!java) throw new Failure("Attaching needs a JDK. Put its `java` on the PATH, or set JAVA_HOME.");
    this.#java = java;
  }

  /** Attaching starts with a SIGQUIT, which ends a process that is not a JVM. So this comes before all else. */
  async requireOwnJvm(): Promise<void> {
    const owner = statSync(`/proc/${this.pid}`, { throwIfNoEntry: false })?.uid;
    if (owner !== undefined && owner !== process.getuid?.()) {
      throw new Failure(`Process ${this.pid} belongs to the user with id ${owner}. Run this as that user.`);
    }
    const { succeeded, text } = await this.#run("list");
    if (!succeeded)
      throw new Failure(`${this.#java} cannot list JVMs with ${this.jar}. It must be a JDK's.\n\n${text}`);
    if (new RegExp(`^\\s*${this.pid}\\s`, "m").test(text)) return;
    throw new Failure(
      `Process ${this.pid} is not a JVM that can be attached to; \`jps -l\` lists those. One in another container, or with -XX:-UsePerfData or -XX:+DisableAttachMechanism, needs -javaagent instead.`,
    );
  }

  /** The address of the JVM's agent, if it has one. */
  async agentUrl(): Promise<string | undefined> {
    const { succeeded, text } = await this.#run("status", String(this.pid));
    return succeeded ? /^https?:\S+/m.exec(text)?.[0] : undefined;
  }

  /** The options are in a file, as any user can read a command line. */
  async start(configFile: string): Promise<void> {
    const { succeeded, text } = await this.#run("--config", configFile, "start", String(this.pid));
    // The launcher waits only half a second, and then reports a failure of an agent that is still starting.
    if (succeeded || (await eventually(async () => (await this.agentUrl()) !== undefined, 20_000, 250))) return;
    throw new Failure(`The agent did not start. The output of process ${this.pid} has the cause.\n\n${text}`);
  }

  async stop(): Promise<void> {
    await this.#run("stop", String(this.pid));
  }

  #run(...args: string[]): Promise<Output> {
    return new Promise((resolve) => {
      const command = ["-XX:TieredStopAtLevel=1", "-jar", this.jar, ...args];
      execFile(this.#java, command, { timeout: 60_000 }, (error, stdout, stderr) =>
        resolve({ succeeded: !error, text: `${stdout}${stderr}`.trim() }),
      );
    });
  }
}
