import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { requireToolchain } from "../../../cli/build/toolchain";
import { LOOPBACK } from "../../../cli/system/ports";
import { downloaded } from "./build";
import { withLabPools } from "./domain";
import type { HostOptions, Site } from "./options";
import { layOutWar } from "./war";

const SERVER = downloaded("glassfish/glassfish-embedded-all.jar");
const DOMAIN = "org/glassfish/embed/domain.xml";
/** From the server's manifest, which counts only with -jar, and that leaves no room for a JDBC driver. */
const OPENS = [
  "java.base/java.lang",
  "java.base/java.io",
  "java.base/java.util",
  "java.base/sun.nio.fs",
  "java.base/sun.net.www.protocol.jrt",
  "java.naming/javax.naming.spi",
  "java.rmi/sun.rmi.transport",
  "jdk.management/com.sun.management.internal",
  "java.base/jdk.internal.vm.annotation",
];

/** Lays embedded GlassFish and the WAR out, and answers the JVM's arguments. */
export function prepareGlassFish({ connector }: HostOptions, { directory, port }: Site): string[] {
  layOutWar(join(directory, "lab"), connector);
  execFileSync(join(dirname(requireToolchain().java), "jar"), ["xf", SERVER, DOMAIN], { cwd: directory });
  const domain = withLabPools(readFileSync(join(directory, DOMAIN), "utf8"))
    .replaceAll('address="0.0.0.0"', `address="${LOOPBACK}"`)
    .replaceAll("<network-listener ", `$&address="${LOOPBACK}" `)
    .replace('<jms-service type="EMBEDDED"', '<jms-service type="DISABLED"');
  writeFileSync(join(directory, "domain.xml"), domain);
  return [
    ...["-Xmx512m", `-Djava.io.tmpdir=${directory}`, ...OPENS.map((name) => `--add-opens=${name}=ALL-UNNAMED`)],
    ...["-cp", [SERVER, downloaded("h2/h2.jar")].join(delimiter), "org.glassfish.runnablejar.UberMain"],
    ...[`--domainConfigFile=${join(directory, "domain.xml")}`, `--httpPort=${port}`, "deploy --contextroot=lab lab"],
  ];
}
