import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { InvalidArgumentError } from "commander";
import { z } from "zod";
import { findExecutable } from "../system/executables";
import { Failure } from "../system/failure";
import { writePrivate } from "../system/files";
import { refuseOnWindows } from "../system/windows";
import { formatProperties, parseProperties } from "./properties";

const Flag = z.stringbool().default(false);

/** An agent that is running or, after a detach, one that was. */
const AgentReply = z.object({
  /** These five are the address of one that listens. */
  url: z.string().optional(),
  user: z.string().optional(),
  password: z.string().optional(),
  ca: z.string().optional(),
  serverName: z.string().optional(),
  /** The console that it dials in to, and why it is not connected, or "". */
  console: z.string().optional(),
  problem: z.string().optional(),
  app: z.string(),
  node: z.string().optional(),
  wasRunning: Flag,
  /** Whether it has taken its own node out of the console. */
  signedOff: Flag,
});
export type AgentReply = z.infer<typeof AgentReply>;

export type AgentOptions = Partial<
  Record<
    "url" | "app" | "node" | "host" | "port" | "tls" | "policy" | "token" | "secret" | "ca" | "readonly",
    string | undefined
  >
>;

/** The exit statuses of the jar's main class. */
const NOT_A_JVM = 3;
const NOT_A_JDK = 4;

const NEEDS_JDK = "Attaching needs a JDK. Put its `java` on the PATH, or set JAVA_HOME.";
const USE_THE_FLAG = "Start it with -javaagent instead; `beandeck agent` shows how.";

/** A running JVM on this machine, reached through the JDK's attach API. */
export class TargetJvm {
  constructor(
    private readonly jar: string,
    readonly pid: number,
  ) {}

  /** Starts the agent, unless it is running already. */
  async attach(options: AgentOptions): Promise<AgentReply> {
    return AgentReply.parse(await this.#send({ command: "attach", ...options }));
  }

  /** Undefined if the JVM has no agent. */
  async status(): Promise<AgentReply | undefined> {
    return AgentReply.safeParse(await this.#send({ command: "status" })).data;
  }

  /** `lastUrl` is the address of this agent or, if there was none to detach, of an earlier one. */
  async detach(): Promise<{ agent: AgentReply | undefined; lastUrl: string | undefined }> {
    const reply = await this.#send({ command: "detach" });
    return { agent: AgentReply.safeParse(reply).data, lastUrl: reply.lastUrl || undefined };
  }

  /** The request and the reply go through a private file, as any user can read a command line. */
  async #send(request: AgentOptions & { command: string }): Promise<Partial<Record<string, string>>> {
    refuseOnWindows("Attaching by process id", "Start the JVM with -javaagent; `beandeck agent` shows how.");
    this.#requireOwnProcess();
    const file = join(tmpdir(), `beandeck-${randomUUID()}.properties`);
    writePrivate(file, formatProperties({ ...request, jar: this.jar }));
    try {
      const { status, output } = await this.#runAttacher(file);
      const reply = parseProperties(readFileSync(file, "latin1"));
      // The reply counts, since a newer JDK reports a failure after it has loaded an agent into Java 8.
      if (reply.command !== undefined) throw new Failure(this.#explain(status, output));
      if (reply.error !== undefined) throw new Failure(`Process ${this.pid} reports: ${reply.error}`);
      return reply;
    } finally {
      rmSync(file, { force: true });
    }
  }

  #requireOwnProcess(): void {
    try {
      // Signal 0 only asks whether the process exists.
      process.kill(this.pid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ESRCH") {
        throw new Failure(`There is no process ${this.pid}. \`jps -l\` lists the JVMs that are running.`);
      }
    }
    const owner = statSync(`/proc/${this.pid}`, { throwIfNoEntry: false })?.uid;
    if (owner !== undefined && owner !== process.getuid?.()) {
      throw new Failure(`Process ${this.pid} belongs to the user with id ${owner}. Run this as that user.`);
    }
  }

  async #runAttacher(file: string): Promise<{ status: unknown; output: string }> {
    // Options that are meant for the application, such as an agent with a fixed port, must not reach this JVM.
    const { JAVA_TOOL_OPTIONS: _tool, JDK_JAVA_OPTIONS: _launcher, BEANDECK_TOKEN: _token, ...env } = process.env;
    const java = findExecutable("java", env.JAVA_HOME ? join(env.JAVA_HOME, "bin") : undefined);
    if (!java) throw new Failure(NEEDS_JDK);
    const args = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", this.jar, String(this.pid), file];
    // Detached, so that it outlasts a Ctrl-C, and its reply says whether there is an agent to remove.
    const child = spawn(java, args, { env, timeout: 90_000, detached: true, stdio: ["ignore", "ignore", "pipe"] });
    const [output, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
    return { status, output: output.trim() };
  }

  #explain(status: unknown, output: string): string {
    if (status === NOT_A_JDK) return NEEDS_JDK;
    if (status === NOT_A_JVM) {
      return `Process ${this.pid} is not a JVM that can be attached to; \`jps -l\` lists those. One in another container, or with -XX:-UsePerfData or -XX:+DisableAttachMechanism, needs -javaagent instead.`;
    }
    if (output.includes("EnableDynamicAgentLoading")) {
      return `Process ${this.pid} does not let agents be loaded while it runs (JEP 451). ${USE_THE_FLAG} Or start it with -XX:+EnableDynamicAgentLoading.`;
    }
    if (status === 0) {
      return `Process ${this.pid} could not read ${tmpdir()}. If it has a temporary directory of its own, as under systemd's PrivateTmp, set TMPDIR to a directory that it shares.`;
    }
    return `The agent could not be loaded into process ${this.pid}: ${output || "it did not answer in time"}. ${USE_THE_FLAG}`;
  }
}

export function wholeNumberUpTo(most: number): (typed: string) => number {
  return (typed) => {
    if (/^[1-9]\d*$/.test(typed) && Number(typed) <= most) return Number(typed);
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${most}.`);
  };
}

export const parsePid: (typed: string) => number = wholeNumberUpTo(2 ** 31 - 1);
