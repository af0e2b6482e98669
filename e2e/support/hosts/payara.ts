import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK } from "../../../cli/system/ports";
import { built } from "./build";
import { DATABASE, withLabPools } from "./domain";
import type { HostOptions, Site } from "./options";
import { layOutWar } from "./war";

const WAR = "applications/lab";
const POOL_MONITORING = `set configs.config.server-config.monitoring-service.module-monitoring-levels.jdbc-connection-pool=HIGH
set-amx-enabled true
`;

/** Lays the server and the WAR out, and answers the JVM's arguments. */
export function preparePayara(options: HostOptions, { directory, port }: Site): string[] {
  const { connector, connected = true, poolMonitoring = "on" } = options;
  if (!connected) throw new Error("Payara connects a unit while it deploys it, so it cannot start unconnected.");
  layOutWar(join(directory, WAR), connector);
  writeFileSync(join(directory, "domain.xml"), domain());
  writeFileSync(join(directory, "post-boot"), poolMonitoring === "off" ? "" : POOL_MONITORING);

  const agent = built("payara", "server/MICRO-INF/runtime/flashlight-agent.jar");
  return [
    "-Xmx512m",
    `-Djava.io.tmpdir=${directory}`,
    ...(poolMonitoring === "on" ? [`-javaagent:${agent}`] : []),
    // Beside --nocluster, --nohazelcast is ignored, and Hazelcast listens on every interface.
    ...["-jar", built("payara", "server/payara-micro.jar"), "--nohazelcast", "--disablephonehome"],
    ...["--domainconfig", "domain.xml", "--postbootcommandfile", "post-boot", "--port", String(port)],
    ...["--deploy", join(directory, WAR)],
  ];
}

/** Payara redeploys an unpacked WAR when this file is touched. */
export function askForRedeployment({ directory }: Site): void {
  writeFileSync(join(directory, WAR, ".reload"), String(Date.now()));
}

/** Payara's own domain, on loopback and with the lab's database. */
function domain(): string {
  return withLabPools(readFileSync(built("payara", "server/MICRO-INF/domain/domain.xml"), "utf8"))
    .replaceAll("<network-listener ", `<network-listener address="${LOOPBACK}" `)
    .replace(/<property name="URL" value="jdbc:h2:[^>]*>/, DATABASE)
    .replace(/(<hazelcast-config-specific-configuration enabled=)"true"/, '$1"false"')
    .replace("<das-config>", '<das-config dynamic-reload-enabled="true" dynamic-reload-poll-interval-in-seconds="1">');
}
