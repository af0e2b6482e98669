import { readFileSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { resolve } from "node:path";
import type { Command } from "commander";
import { Jvm } from "../../lib/core/jolokia/jvm";
import { readInventory } from "../../lib/features/inventory/read";
import { type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { printable } from "../api/print";
import { requireAgentJar } from "../build/agent";
import { Failure } from "../system/failure";
import { type Lifetime, runTask } from "../system/lifetime";
import { say, withProgress } from "../system/progress";
import { removeNodeAt } from "./detach";
import { inventoryLines } from "./inventory-report";
import { parsePid, TargetJvm, wholeNumberUpTo } from "./target-jvm";

interface AttachOptions extends ConsoleOptions {
  app?: string;
  node?: string;
  host?: string;
  port?: number;
  policy?: string;
  agent?: string;
}

const EXAMPLES = `
Run it on the JVM's machine, as the JVM's user. The token needs the role registrar or admin, and is not given to the JVM.
The agent stays until \`beandeck detach\` or until the JVM ends. If attaching fails, the agent is removed again.

Examples:
  beandeck attach 4711
  BEANDECK_TOKEN=… beandeck attach 4711 --app shop --node shop-1 --url https://beandeck.example.com`;

export function addAttachCommand(program: Command): void {
  const command = program
    .command("attach")
    .description("load the agent into a running JVM on this machine, and add the JVM to the console")
    .argument("<pid>", "the JVM's process id, as `jps -l` lists it", parsePid)
    .option("--app <name>", "the app that it joins (its Spring name, or that of its jar or main class)")
    .option("--node <name>", "its name, under which it keeps its history (this machine's name and the port)")
    .option("--host <address>", "where the agent listens (the address from which the console is reached)")
    .option("--port <number>", "the agent's port (the first free one from 8778)", wholeNumberUpTo(65_535))
    .option("--policy <file>", "a Jolokia policy, in place of the least-privilege one")
    .option("--agent <jar>", "another copy of the agent's jar");
  withConsoleOptions(command)
    .addHelpText("after", EXAMPLES)
    .action((pid: number, options: AttachOptions) => runTask((lifetime) => attach(pid, options, lifetime)));
}

async function attach(pid: number, options: AttachOptions, lifetime: Lifetime): Promise<void> {
  const access = findConsole(options);
  const policy = options.policy && existingFile(options.policy);
  const target = new TargetJvm(chosenJar(options.agent) ?? (await requireAgentJar(lifetime)), pid);
  const { host, port } = options;
  const attaching = target.attach({
    url: access.url,
    app: options.app,
    node: options.node,
    host,
    port: port?.toString(),
    policy,
  });

  // This also runs after a Ctrl-C. The console may have added the node even if its answer never arrived.
  let joined = false;
  lifetime.defer(async () => {
    const started = await attaching.catch(() => undefined);
    if (joined || !started || started.wasRunning) return;
    await target.detach();
    await removeNodeAt(access, started.url).catch(() => undefined);
    say(`The agent has been removed from process ${pid} again.`);
  });

  const agent = await withProgress(`Loading the agent into process ${pid}`, () => attaching);
  if (agent.wasRunning) {
    say(`The agent was already running, at ${agent.url}. To change its app, address or policy, detach it first.`);
  }
  const { url, user, password, ca, serverName } = agent;
  const address = { url, user, password, ca, serverName };
  const name = options.node ?? agent.node ?? `${hostname()}:${new URL(url).port}`;
  const { node, app } = await callConsole(access, "POST /apps/{app}/registrations", {
    app: options.app ?? agent.app,
    body: { ...address, node: name, origin: "attached", verify: true },
  });
  joined = true;

  const inventory = await readInventory(new Jvm(address)).map(inventoryLines).unwrapOr([]);
  const page = `${access.url}/apps/${encodeURIComponent(app)}`;
  const outcome = node === name.trim() ? `${node} has joined ${app}` : `This JVM is already in ${app}, as ${node}`;
  console.log([...inventory, `${outcome}: ${page}`].map(printable).join("\n"));
}

/** The option used to name Jolokia's jar, and scripts that still do so keep working. */
function chosenJar(option: string | undefined): string | undefined {
  const jar = option && existingFile(option);
  // A zip file holds the names of its entries uncompressed.
  if (!jar || readFileSync(jar).includes("dev/beandeck/agent/Agent.class")) return jar;
  say(`${option} is not Beandeck's agent and is not needed, as the agent has Jolokia built in.`);
  return undefined;
}

function existingFile(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return resolve(path);
  throw new Failure(`There is no file ${path}.`);
}
