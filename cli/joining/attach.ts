import { statSync } from "node:fs";
import { isIPv6 } from "node:net";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, InvalidArgumentError } from "commander";
import { type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { printable } from "../api/print";
import { Failure } from "../system/failure";
import { generateSecret, writePrivate } from "../system/files";
import { type Lifetime, runTask } from "../system/lifetime";
import { LOOPBACK, listenError } from "../system/ports";
import { withProgress } from "../system/progress";
import { scratchDirectory } from "../system/scratch";
import { agentJar } from "./agent-jar";
import { Launcher } from "./launcher";
import { POLICY_FILE } from "./policy";

interface AttachOptions extends ConsoleOptions {
  app: string;
  node?: string;
  host?: string;
  port?: number;
  policy?: string;
  agent?: string;
}

const FIRST_PORT = 8778;
const USER = "beandeck";

const EXAMPLES = `
Run it on the JVM's machine, as the JVM's user. The token needs the role registrar or admin.
The agent gets a generated password, which only the console keeps, and lasts until the JVM ends.

Examples:
  beandeck attach 4711 --app shop
  BEANDECK_TOKEN=… beandeck attach 4711 --app shop --node shop-1 --host 10.0.0.7 --url https://beandeck.example.com`;

export function addAttachCommand(program: Command): void {
  const command = program
    .command("attach")
    .description("load Jolokia into a running JVM on this machine, and register it with the console")
    .argument("<pid>", "the JVM's process id, as `jps -l` lists it", wholeNumberUpTo(2 ** 31 - 1))
    .requiredOption("--app <name>", "the app that it joins")
    .option("--node <name>", "its name, under which it keeps its history (this machine's name and the port)")
    .option("--host <address>", `where the agent listens, and the console reaches it (${LOOPBACK})`)
    .option("--port <number>", `the agent's port (the first free one from ${FIRST_PORT})`, wholeNumberUpTo(65_535))
    .option("--policy <file>", "a Jolokia policy, in place of the least-privilege one")
    .option("--agent <jar>", "the agent's jar, in place of fetching it through Maven");
  withConsoleOptions(command)
    .addHelpText("after", EXAMPLES)
    .action((pid: number, options: AttachOptions) => runTask((lifetime) => attach(pid, options, lifetime)));
}

async function attach(pid: number, options: AttachOptions, lifetime: Lifetime): Promise<void> {
  const access = findConsole(options);
  const host = agentHost(options.host, access.url);
  const policy = existingFile(options.policy ?? POLICY_FILE);
  const launcher = new Launcher(options.agent ? existingFile(options.agent) : await agentJar(), pid);
  await launcher.requireOwnJvm();
  const present = await launcher.agentUrl();
  if (present) {
    throw new Failure(
      `Process ${pid} has an agent already, at ${present}. If it is not watched, add it in the console.`,
    );
  }

  const port = await freePort(host, options.port);
  const password = generateSecret();
  const config = join(scratchDirectory(lifetime), "jolokia.properties");
  const agent = { host, port, user: USER, password, discoveryEnabled: false, policyLocation: pathToFileURL(policy) };
  const lines = Object.entries(agent).map(([key, value]) => `${key}=${value}\n`);
  writePrivate(config, lines.join(""));

  // An agent whose password nobody has would only stand in the way of the next attempt.
  let registered = false;
  lifetime.defer(() => registered || launcher.stop());
  await withProgress(`Loading Jolokia into process ${pid}`, () => launcher.start(config));

  const url = `http://${isIPv6(host) ? `[${host}]` : host}:${port}/jolokia/`;
  const { node, app, problem } = await callConsole(access, "POST /apps/{app}/registrations", {
    app: options.app,
    body: { node: options.node ?? `${hostname()}:${port}`, url, user: USER, password, origin: "attached" },
  });
  registered = true;
  if (problem) throw new Failure(printable(`${node} is in ${app}, but the console cannot read it. ${problem}`));
  console.log(printable(`${node} has joined ${app}: ${access.url}/apps/${encodeURIComponent(app)}`));
}

function agentHost(given: string | undefined, consoleUrl: string): string {
  const consoleHost = new URL(consoleUrl).hostname;
  if (given === undefined) {
    if (/^(localhost|127\.[\d.]+|\[::1\])$/.test(consoleHost)) return LOOPBACK;
    throw new Failure(`Give --host: an address of this machine that the console at ${consoleHost} can reach.`);
  }
  if (/^[\w.:-]+$/.test(given) && given !== "0.0.0.0" && given !== "::") return given;
  throw new Failure("--host must be one address or name of this machine, as the console connects to it.");
}

async function freePort(host: string, given: number | undefined): Promise<number> {
  for (let port = given ?? FIRST_PORT; ; port++) {
    const error = await listenError(host, port);
    if (!error) return port;
    if (given !== undefined || error.code !== "EADDRINUSE") {
      throw new Failure(`The agent cannot listen on port ${port} of ${host}: ${error.message}.`);
    }
  }
}

function existingFile(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return resolve(path);
  throw new Failure(`There is no file ${path}.`);
}

function wholeNumberUpTo(most: number): (typed: string) => number {
  return (typed) => {
    if (/^[1-9]\d*$/.test(typed) && Number(typed) <= most) return Number(typed);
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${most}.`);
  };
}
