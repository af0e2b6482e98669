import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { downloaded } from "./build";
import { type HostOptions, SECRET, type Site } from "./options";
import { layOutWar } from "./war";

const HOME = downloaded("wildfly-39.0.1.Final");
const MODULES = join(HOME, "jboss-modules.jar");
const ECLIPSELINK = "org/eclipse/persistence/main";
/** Those of standalone.sh that the lab needs. */
const OPENS = [
  "java.base/java.lang",
  "java.base/java.lang.invoke",
  "java.base/java.lang.reflect",
  "java.base/java.io",
  "java.base/java.net",
  "java.base/java.security",
  "java.base/java.util",
  "java.base/java.util.concurrent",
  "java.management/javax.management",
  "java.naming/javax.naming",
];
const POOLS = { LabPool: "jdbc/lab", OutsidePool: "jdbc/outside" };

/** Lays WildFly's own directory and the WAR out, and answers the JVM's arguments. It listens on loopback by default. */
export function prepareWildFly({ connector }: HostOptions, { directory, port }: Site, jolokia: string[]): string[] {
  const base = join(directory, "standalone");
  cpSync(join(HOME, "standalone"), base, { recursive: true });
  edit(join(base, "configuration/standalone.xml"), withLabPools);
  addEclipseLink(join(directory, "modules", ECLIPSELINK));
  deploy(join(base, "deployments/lab.war"), connector);
  return [
    ...["-Xmx512m", "--add-modules=java.se", ...OPENS.map((name) => `--add-opens=${name}=ALL-UNNAMED`)],
    `-Dorg.jboss.boot.log.file=${join(base, "log/server.log")}`,
    `-Dlogging.configuration=file:${join(base, "configuration/logging.properties")}`,
    // As standalone.sh passes MODULE_OPTS. Among the JVM's own flags, Jolokia would keep WildFly from starting.
    ...(jolokia.length > 0 ? [`-javaagent:${MODULES}`] : []),
    ...["-jar", MODULES, ...jolokia, "-mp", [join(directory, "modules"), join(HOME, "modules")].join(delimiter)],
    ...[
      "org.jboss.as.standalone",
      `-Djboss.home.dir=${HOME}`,
      `-Djboss.server.base.dir=${base}`,
      `-Djboss.http.port=${port}`,
    ],
    ...["-Djboss.https.port=0", "-Djboss.management.http.port=0"],
  ];
}

function withLabPools(standalone: string): string {
  const pools = Object.entries(POOLS).map(
    ([pool, name]) => `<datasource jndi-name="java:/${name}" pool-name="${pool}">
      <connection-url>jdbc:h2:mem:lab;DB_CLOSE_DELAY=-1</connection-url>
      <driver>h2</driver>
      <security user-name="lab" password="${SECRET}"/>
    </datasource>`,
  );
  return standalone.replace("<datasources>", `$&${pools.join("")}`);
}

/** WildFly ships EclipseLink's module without EclipseLink. */
function addEclipseLink(module: string): void {
  cpSync(join(HOME, "modules/system/layers/base", ECLIPSELINK), module, { recursive: true });
  cpSync(downloaded("eclipselink/eclipselink.jar"), join(module, "eclipselink.jar"));
  const dependencies = ["java.desktop", "java.instrument", "java.rmi", "java.sql", "java.xml"];
  edit(join(module, "module.xml"), (xml) =>
    xml
      .replace("</resources>", '<resource-root path="eclipselink.jar"/>$&')
      .replace("</dependencies>", `${dependencies.map((name) => `<module name="${name}"/>`).join("")}$&`),
  );
}

function deploy(war: string, connector: boolean): void {
  layOutWar(war, connector);
  cpSync(downloaded("h2/h2.jar"), join(war, "WEB-INF/lib/h2.jar"));
  const references = Object.values(POOLS).map(
    (name) =>
      `<resource-ref><res-ref-name>${name}</res-ref-name><res-type>javax.sql.DataSource</res-type><jndi-name>java:/${name}</jndi-name></resource-ref>`,
  );
  writeFileSync(join(war, "WEB-INF/jboss-web.xml"), `<jboss-web>${references.join("")}</jboss-web>`);
  writeFileSync(`${war}.dodeploy`, "");
}

function edit(file: string, change: (text: string) => string): void {
  writeFileSync(file, change(readFileSync(file, "utf8")));
}
