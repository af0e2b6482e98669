import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { requireToolchain } from "../../cli/build/toolchain";
import { Failure } from "../../cli/system/failure";
import { generateSecret, lastLines, writePrivate } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, lastingPort, loopbackUrl } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";
import { benchClassPath, benchOutput } from "./bench-jvm";
import { writeWideModel } from "./wide-model";

const START_TIMEOUT_MS = 300_000;

export interface WideJvmOptions {
  entities: number;
  /** By default two for each entity, which moves the counters of nearly all of them in five seconds. */
  requestsPerSecond?: number;
  /** By default the first-tier compiler only, which starts quickest. */
  flags?: string[];
}

export interface WideJvm {
  jolokia: { url: string; user: string; password: string };
  pid: number;
  stop(): Promise<void>;
}

/** A real JVM with EclipseLink on H2, the connector and a Jolokia agent, under light skewed traffic of its own. */
export async function startWideJvm(options: WideJvmOptions, lifetime: Lifetime): Promise<WideJvm> {
  const { entities, requestsPerSecond = Math.max(10, 2 * entities), flags = ["-XX:TieredStopAtLevel=1"] } = options;
  const { java } = requireToolchain();
  const scratch = scratchDirectory(lifetime);
  const model = join(scratch, "model");
  const classPath = [model, await benchClassPath(scratch, lifetime)].join(delimiter);
  const supervisor = await Supervisor.takeOver(join(scratch, "processes"), lifetime);
  const log = join(scratch, "wide.log");

  const compiled = await supervisor.run({
    name: "javac",
    command: join(dirname(java), "javac"),
    args: ["-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", classPath, "-d", ".", ...writeWideModel(model, entities)],
    cwd: model,
    log,
  });
  if (!compiled) throw new Failure(`The generated entities did not compile:\n\n${lastLines(log, 40)}`);

  const port = await lastingPort();
  const jolokia = { url: `${loopbackUrl(port)}/jolokia`, user: "beandeck", password: generateSecret() };
  const agent = { host: LOOPBACK, port, user: jolokia.user, password: jolokia.password, discoveryEnabled: false };
  const settings = Object.entries(agent).map(([name, value]) => `${name}=${value}`);
  writePrivate(join(scratch, "jolokia.properties"), settings.join("\n"));
  const args = [
    ...["-Xmx1g", "-XX:+UseSerialGC", "-Dsun.net.httpserver.nodelay=true", ...flags],
    `-javaagent:${benchOutput("jolokia-agent.jar")}=config=jolokia.properties`,
    ...[`-Dwide.rate=${requestsPerSecond}`, "-cp", classPath, "dev.beandeck.bench.wide.WideApplication"],
  ];
  const child = await supervisor.start({ name: "wide", command: java, args, cwd: scratch, log });
  const ready = (): boolean =>
    ["is ready", "started with URL"].every((line) => readFileSync(log, "utf8").includes(line));
  await eventually(() => ready() || !child.isRunning(), START_TIMEOUT_MS, 200);
  if (!ready()) throw new Failure(`The JVM with ${entities} entities did not start:\n\n${lastLines(log, 40)}`);
  return { jolokia, pid: child.pid, stop: child.stop };
}
