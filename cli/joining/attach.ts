import { readFileSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { Jvm } from "../../lib/base/jolokia/jvm";
import { Name } from "../../lib/base/values/text";
import { readInventory } from "../../lib/features/inventory/read";
import { type ConsoleAccess, type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { printable } from "../api/print";
import { requireAgentJar } from "../build/agent";
import { Failure, messageOf } from "../system/failure";
import { type Lifetime, runTask } from "../system/lifetime";
import { say, withProgress } from "../system/progress";
import { removeNodeAt } from "./detach";
import { dialledIn, inventoryInConsole, ticketFor } from "./dial-in";
import { inventoryLines } from "./inventory-report";
import { type AgentReply, parsePid, TargetJvm, wholeNumberUpTo } from "./target-jvm";

interface AttachOptions extends ConsoleOptions {
  app?: string;
  node?: string;
  host?: string;
  port?: number;
  policy?: string;
  ca?: string;
  readOnly?: true;
  agent?: string;
}

const EXAMPLES = `
Run it on the JVM's machine, as the JVM's user. The token needs the role registrar or admin, and is not given to the JVM.
The agent stays until \`beandeck detach\` or until the JVM ends. If attaching fails, the agent is removed again.

Examples:
  beandeck attach 4711
  BEANDECK_TOKEN=… beandeck attach 4711 --app shop --node shop-1 --url https://beandeck.example.com`;

function option(flags: string, variable: string, description: string): Option {
  return new Option(flags, description).env(variable);
}

/** Checked here too, so that a mistake does not cost the JVM an attach and a detach. */
function parseName(typed: string): string {
  const { data, error } = Name.safeParse(typed);
  if (data === undefined) throw new InvalidArgumentError(`It ${error?.issues[0]?.message}.`);
  return data;
}

export function addAttachCommand(program: Command): void {
  const command = program
    .command("attach")
    .description("load the agent into a running JVM on this machine, and add the JVM to the console")
    .argument("<pid>", "the JVM's process id, as `jps -l` lists it", parsePid)
    .addOption(
      option("--app <name>", "BEANDECK_APP", "the app that it joins (its Spring name, or that of its jar)").argParser(
        parseName,
      ),
    )
    .addOption(option("--node <name>", "BEANDECK_NODE", "its name (this machine's name)").argParser(parseName))
    .addOption(
      option(
        "--host <address>",
        "BEANDECK_AGENT_HOST",
        "listen at this address for the console, instead of dialling in to it",
      ),
    )
    .addOption(
      option(
        "--port <number>",
        "BEANDECK_AGENT_PORT",
        "listen on this port for the console, instead of dialling in to it",
      ).argParser(wholeNumberUpTo(65_535)),
    )
    .addOption(
      option("--policy <file>", "BEANDECK_AGENT_POLICY", "a Jolokia policy, in place of the least-privilege one"),
    )
    .addOption(
      option(
        "--ca <file>",
        "BEANDECK_CA",
        "the CA of the console's certificate, as PEM (NODE_EXTRA_CA_CERTS, or the JVM's own CAs)",
      ),
    )
    .option("--read-only", "let the console read this JVM, and change nothing in it")
    .option("--agent <jar>", "another copy of the agent's jar");
  withConsoleOptions(command)
    .addHelpText("after", EXAMPLES)
    .action((pid: number, options: AttachOptions) => runTask((lifetime) => attach(pid, options, lifetime)));
}

async function attach(pid: number, options: AttachOptions, lifetime: Lifetime): Promise<void> {
  const access = findConsole(options);
  const policy = options.policy && existingFile(options.policy);
  const target = new TargetJvm(chosenJar(options.agent) ?? (await requireAgentJar(lifetime)), pid);
  const { app, node, host, port } = options;
  const tls = process.env.BEANDECK_AGENT_TLS;
  const ca = options.ca ?? process.env.NODE_EXTRA_CA_CERTS;
  const readonly = options.readOnly ? "true" : process.env.BEANDECK_AGENT_READ_ONLY;
  const way = (host ?? port ?? tls) === undefined ? await ticketFor(access) : { host, port: port?.toString(), tls };
  const attaching = target.attach({ url: access.url, app, node, policy, readonly, ca: ca && existingFile(ca), ...way });
  const registering = attaching.then(({ url, ...agent }) =>
    url ? register(access, { ...agent, url }, options, lifetime) : dialledIn(agent, options),
  );
  // It is awaited below, unless attaching fails first.
  registering.catch(() => undefined);

  // This also runs after a Ctrl-C. The console may have added the node even if its answer never arrived.
  let joined = false;
  lifetime.defer(async () => {
    await registering.catch(() => undefined);
    const started = await attaching.catch(() => undefined);
    if (joined || !started || started.wasRunning) return;
    await target.detach();
    if (started.url) await removeNodeAt(access, started.url).catch(() => undefined);
    say(`Attaching did not finish, so the agent has been removed from process ${pid} again.`);
  });

  const agent = await withProgress(`Loading the agent into process ${pid}`, () => attaching);
  if (agent.wasRunning) say(`The agent was already running, and keeps its address and policy.`);
  const outcome = await registering;
  lifetime.signal.throwIfAborted();
  joined = true;
  const { url } = agent;
  const inventory = url
    ? await readInventory(new Jvm({ ...agent, url }))
        .map(inventoryLines)
        .unwrapOr([])
    : await inventoryInConsole(access, agent);
  console.log([...inventory, outcome].map(printable).join("\n"));
}

/** Answers a sentence on where the JVM is now. */
async function register(
  access: ConsoleAccess,
  agent: AgentReply & { url: string },
  options: AttachOptions,
  lifetime: Lifetime,
): Promise<string> {
  lifetime.signal.throwIfAborted();
  const { url, user, password, ca, serverName } = agent;
  const name = agent.node ?? `${hostname()}:${new URL(url).port}`;
  const { node, app } = await callConsole(access, "POST /apps/{app}/registrations", {
    app: options.app ?? agent.app,
    body: { url, user, password, ca, serverName, node: name, origin: "attached", verify: true },
  }).catch((error: unknown) => {
    if (!agent.wasRunning || !messageOf(error).includes("node of another app")) throw error;
    throw new Failure("This JVM is in another app already. To move it, run `beandeck detach` first.");
  });
  const outcome = node === name ? `${node} has joined ${app}` : `This JVM is already in ${app}, as ${node}`;
  return `${outcome}: ${access.url}/apps/${encodeURIComponent(app)}`;
}

/** The option used to name Jolokia's jar, and scripts that still do so keep working. */
function chosenJar(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  const jar = existingFile(path);
  // A zip file holds the names of its entries uncompressed.
  const content = readFileSync(jar);
  if (content.includes("dev/beandeck/agent/Agent.class")) return jar;
  if (!content.includes("org/jolokia/")) throw new Failure(`${path} is not the jar of Beandeck's agent.`);
  say(`${path} is not needed, as Beandeck's agent has Jolokia built in.`);
  return undefined;
}

function existingFile(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return resolve(path);
  throw new Failure(`There is no file ${path}.`);
}
