import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type RunTool } from "../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { POLICY_FILE } from "../../cli/joining/policy";
import { inProject } from "../../cli/project";
import { generateSecret, lastLines, writePrivate } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";

const JVM_FLAGS = ["-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dsun.net.httpserver.nodelay=true"];
const START_TIMEOUT_MS = 240_000;

const built = (jar: string): string => inProject("jvm/lab/shop-boot-3/target", jar);
const JARS = { starter: built("shop-starter.jar"), bare: built("shop-bare.jar"), jolokia: built("jolokia-agent.jar") };

export function buildBoot3Shop(lifetime: Lifetime): Promise<void> {
  const args = mavenArguments("-Pboot-3", "-pl", "lab/shop-boot-3", "-am", "-Dmaven.test.skip", "package");
  const step = {
    name: "lab-shop-boot-3",
    title: "Building the shop for Spring Boot 3",
    inputs: ["jvm"],
    outputs: Object.values(JARS),
    run: (tool: RunTool) => tool(requireToolchain().maven, args, mavenEnvironment()),
  };
  return build([[step]], lifetime);
}

/** Starts a node with the starter and Jolokia, which it sets up as the manual does. */
export async function startWithStarter(databaseUrl: string, lifetime: Lifetime) {
  const directory = scratchDirectory(lifetime);
  const port = await reservePort();
  const login = { user: "beandeck", password: generateSecret() };
  const agent = { host: LOOPBACK, port, ...login, discoveryEnabled: false, policyLocation: pathToFileURL(POLICY_FILE) };
  const properties = Object.entries(agent).map(([name, value]) => `${name}=${value}\n`);
  writePrivate(join(directory, "jolokia.properties"), properties.join(""));
  const flags = [`-javaagent:${JARS.jolokia}=config=jolokia.properties`];
  const node = await start({ jar: JARS.starter, flags, directory, databaseUrl }, lifetime);
  return { ...node, agent: { url: `${loopbackUrl(port)}/jolokia`, ...login } };
}

/** Starts a node that has no agent, and nothing of Beandeck on its class path. */
export function startBare(databaseUrl: string, lifetime: Lifetime) {
  return start({ jar: JARS.bare, flags: [], directory: scratchDirectory(lifetime), databaseUrl }, lifetime);
}

interface NodeOptions {
  jar: string;
  flags: string[];
  directory: string;
  databaseUrl: string;
}

async function start({ jar, flags, directory, databaseUrl }: NodeOptions, lifetime: Lifetime) {
  // A copy, because a build may rewrite the jar while the node runs.
  copyFileSync(jar, join(directory, "shop.jar"));
  const [port, database, log] = [await reservePort(), new URL(databaseUrl), join(directory, "shop.log")];
  const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
  // Nothing else is inherited, because Spring would read the user's own variables as configuration.
  const { PATH, LANG, TZ, NODE_ENV } = process.env;
  const child = await supervisor.start({
    name: "shop-boot-3",
    command: requireToolchain().java,
    args: [...JVM_FLAGS, ...flags, "-jar", "shop.jar"],
    cwd: directory,
    env: {
      ...{ PATH, LANG, TZ, NODE_ENV },
      SERVER_PORT: String(port),
      SPRING_DATASOURCE_URL: `jdbc:postgresql://${database.host}${database.pathname}`,
      SPRING_DATASOURCE_USERNAME: database.username,
      SPRING_DATASOURCE_PASSWORD: database.password,
    },
    log,
    graceMs: 3000,
  });

  const url = loopbackUrl(port);
  const isHealthy = () =>
    fetch(`${url}/health`).then(
      ({ ok }) => ok,
      () => false,
    );
  const settled = await eventually(async () => !child.isRunning() || isHealthy(), START_TIMEOUT_MS, 200);
  if (!settled || !child.isRunning()) throw new Error(`${jar} did not start:\n\n${lastLines(log, 60)}`);
  return { url, pid: child.pid };
}
