import { join } from "node:path";
import { generateSecret, writePrivate } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { startJdbcDatabase } from "../../e2e/support/databases";
import { benchOutput, prepareJavaSite, startJava, WITH_CONNECTOR } from "./bench-jvm";
import { compileWideModel } from "./wide-model";

export interface WideJvmOptions {
  entities: number;
  /** By default two for each entity, which moves the counters of nearly all of them in five seconds. */
  requestsPerSecond?: number;
  /** By default the first-tier compiler only, which starts quickest. */
  flags?: string[];
  /** Adds a unit on PostgreSQL, which hears of so many outside commits a second. */
  commitsPerSecond?: number;
}

export interface WideJvm {
  jolokia: { url: string; user: string; password: string };
  pid: number;
  stop(): Promise<void>;
}

/** A real JVM with EclipseLink on H2, the connector and a Jolokia agent, under light skewed traffic of its own. */
export async function startWideJvm(options: WideJvmOptions, lifetime: Lifetime): Promise<WideJvm> {
  const { entities, requestsPerSecond = Math.max(10, 2 * entities), flags = ["-XX:TieredStopAtLevel=1"] } = options;
  const site = await prepareJavaSite(lifetime);
  const classPath = await compileWideModel(entities, site);
  const port = await reservePort();
  const jolokia = { url: `${loopbackUrl(port)}/jolokia`, user: "beandeck", password: generateSecret() };
  const agent = { host: LOOPBACK, port, user: jolokia.user, password: jolokia.password, discoveryEnabled: false };
  const settings = Object.entries(agent).map(([name, value]) => `${name}=${value}`);
  writePrivate(join(site.directory, "jolokia.properties"), settings.join("\n"));
  const args = [
    ...["-Xmx1g", "-XX:+UseSerialGC", "-Dsun.net.httpserver.nodelay=true", WITH_CONNECTOR, ...flags],
    `-javaagent:${benchOutput("jolokia-agent.jar")}=config=jolokia.properties`,
    ...[
      `-Dwide.rate=${requestsPerSecond}`,
      `-Dwide.commits=${options.commitsPerSecond ?? 0}`,
      "-cp",
      classPath,
      "dev.beandeck.bench.wide.WideApplication",
    ],
  ];
  const DATABASE_URL = options.commitsPerSecond ? await startJdbcDatabase("postgresql", lifetime) : undefined;
  const child = await startJava(site, "wide", args, ["is ready", "started with URL"], { ...process.env, DATABASE_URL });
  return { jolokia, pid: child.pid, stop: child.stop };
}
