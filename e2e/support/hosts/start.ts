import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { requireToolchain } from "../../../cli/build/toolchain";
import { generateSecret, lastLines, writePrivate } from "../../../cli/system/files";
import { Lifetime } from "../../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../../cli/system/ports";
import { scratchDirectory } from "../../../cli/system/scratch";
import { type Child, Supervisor } from "../../../cli/system/supervisor";
import { eventually } from "../../../cli/system/wait";
import { buildLab, built } from "./build";
import { prepareGlassFish } from "./glassfish";
import { hooksAt } from "./hooks";
import { prepareJavaSe } from "./java-se";
import { type HostOptions, SECRET, type Site } from "./options";
import { askForRedeployment, preparePayara } from "./payara";
import { prepareWildFly } from "./wildfly";

const JVM_FLAGS = [
  ...["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dsun.net.httpserver.nodelay=true"],
  // By default a thread gives up on a cache lock after 40 seconds.
  "-Declipselink.concurrency.manager.maxsleeptime=3600000",
];
const START_TIMEOUT_MS = 240_000;

export type Host = Awaited<ReturnType<typeof launch>>;

/** Builds the lab if it has changed, and resolves once the host answers. `stop()` also removes its files. */
export async function startHost(options: HostOptions, lifetime = new Lifetime()): Promise<Host> {
  try {
    return await launch(options, lifetime);
  } catch (error) {
    await lifetime.end();
    throw error;
  }
}

function prepare(options: HostOptions, site: Site, jolokia: string[]): string[] {
  if (options.host === "wildfly") return prepareWildFly(options, site, jolokia);
  if (options.host === "glassfish") return [...jolokia, ...prepareGlassFish(options, site)];
  return [...jolokia, ...(options.host === "payara" ? preparePayara : prepareJavaSe)(options, site)];
}

async function launch(options: HostOptions, lifetime: Lifetime) {
  const { java, maven } = requireToolchain();
  await buildLab([options.host], maven, lifetime);
  const scratch = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(scratch, "processes"), lifetime);
  const logFile = join(scratch, "host.log");
  const [port, agentPort] = [await reservePort(), await reservePort()];
  const jolokia = { url: `${loopbackUrl(agentPort)}/jolokia`, user: "beandeck", password: generateSecret() };
  const url = `${loopbackUrl(port)}/lab`;
  const hooks = hooksAt(url);
  let running: { child: Child; site: Site };
  let logStart = 0;

  async function start(properties = options.properties ?? {}): Promise<void> {
    // A new directory each time, which changes the session's name as a real server's unpacking does.
    const site = { directory: mkdtempSync(join(scratch, "run-")), port };
    const credentials = options.openAgent ? [] : [`user=${jolokia.user}`, `password=${jolokia.password}`];
    const more = Object.entries(options.agentProperties ?? {}).map(([key, value]) => `${key}=${value}`);
    const jar = built(options.host, options.agent === "1.7" ? "jolokia-agent-1.7.jar" : "jolokia-agent.jar");
    const agent = [`host=${LOOPBACK}`, `port=${agentPort}`, ...credentials, ...more];
    writePrivate(join(site.directory, "jolokia.properties"), [...agent, "discoveryEnabled=false"].join("\n"));
    const args = [
      ...JVM_FLAGS,
      ...(options.flags ?? []),
      ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
      `-Dlab.database.key=${SECRET}`,
      ...prepare(options, site, options.agent === "none" ? [] : [`-javaagent:${jar}=config=jolokia.properties`]),
    ];
    const child = await supervisor.start({
      name: options.host,
      command: java,
      args,
      cwd: site.directory,
      env: { ...process.env, ...options.environment },
      log: logFile,
    });
    running = { child, site };
    logStart = 0;
    await awaitDeployment();
  }

  async function awaitDeployment(previous?: string): Promise<void> {
    const answers = async (): Promise<boolean> => {
      // An agent starts before the application, so one that this cannot ask is up by then too.
      const askable =
        options.agent !== "none" && !options.agentProperties?.protocol && !options.agentProperties?.authMode;
      const [deployment] = await Promise.all([hooks.deployment(), askable && askJolokia({ type: "version" })]);
      return deployment !== previous;
    };
    const settled = () => !running.child.isRunning() || answers().catch(() => false);
    if ((await eventually(settled, START_TIMEOUT_MS, 200)) && running.child.isRunning()) return;
    throw new Error(`The lab did not start on ${options.host}:\n\n${lastLines(logFile, 60)}`);
  }

  async function askJolokia<Value = unknown>(request: object): Promise<Value> {
    const response = await fetch(`${jolokia.url}/`, {
      method: "POST",
      headers: { authorization: `Basic ${btoa(`${jolokia.user}:${jolokia.password}`)}`, origin: "http://localhost" },
      body: JSON.stringify(request),
      signal: AbortSignal.timeout(60_000),
    });
    const { status, value, error } = await response.json();
    if (status !== 200) throw new Error(error);
    return value;
  }

  await start();
  return {
    ...hooks,
    url,
    jolokia,
    pid: () => running.child.pid,
    /** Sends one Jolokia request, and answers its value. */
    askJolokia,
    /** What the JVM, and so EclipseLink, has logged since it started or since `clearLog()`. */
    log: () => readFileSync(logFile, "utf8").slice(logStart),
    clearLog(): void {
      logStart = readFileSync(logFile, "utf8").length;
    },
    /** Ends the JVM but keeps its ports, for `restart()` to bring it back. */
    halt: () => running.child.stop(),
    /** A new JVM on the same ports, with the database as it first was. Other properties make it a new deployment. */
    async restart(properties?: HostOptions["properties"]): Promise<void> {
      await running.child.stop();
      await start(properties);
    },
    /** Deploys the WAR again inside the running Payara. The database keeps its rows. */
    async redeploy(): Promise<void> {
      if (options.host !== "payara") throw new Error(`The lab cannot redeploy on ${options.host}.`);
      const previous = await hooks.deployment();
      askForRedeployment(running.site);
      await awaitDeployment(previous);
    },
    stop: () => lifetime.end(),
  };
}
