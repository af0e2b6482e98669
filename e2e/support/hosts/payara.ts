import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK } from "../../../cli/system/ports";
import { built } from "./build";
import { type HostOptions, SECRET, type Site } from "./options";

const WAR = "applications/lab";
const LISTENER = `<property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>`;
const DATABASE = `<property name="URL" value="jdbc:h2:mem:lab;DB_CLOSE_DELAY=-1;PASSWORD=${SECRET}"/>
  <property name="User" value="lab"/><property name="Password" value="${SECRET}"/>`;
const RESOURCES = `<jdbc-resource pool-name="OutsidePool" jndi-name="jdbc/outside"/>
  <jdbc-connection-pool name="OutsidePool" datasource-classname="org.h2.jdbcx.JdbcDataSource" res-type="javax.sql.DataSource">
    ${DATABASE}
  </jdbc-connection-pool>
  <jdbc-resource pool-name="LabPool" jndi-name="jdbc/lab"/>
  <jdbc-connection-pool name="LabPool" steady-pool-size="2" max-pool-size="4" pool-resize-quantity="1"
    max-wait-time-in-millis="0" datasource-classname="org.h2.jdbcx.JdbcDataSource" res-type="javax.sql.DataSource">
    ${DATABASE}
  </jdbc-connection-pool>`;
const WEB_XML = `<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <data-source>
    <name>java:app/jdbc/Invoices</name>
    <class-name>org.h2.jdbcx.JdbcDataSource</class-name>
    <url>jdbc:h2:mem:invoices</url>
    <max-pool-size>3</max-pool-size>
    <min-pool-size>1</min-pool-size>
  </data-source>
</web-app>`;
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

function layOutWar(war: string, connector: boolean): void {
  const classes = join(war, "WEB-INF/classes");
  cpSync(built("payara", "classes"), classes, { recursive: true });
  cpSync(built("payara", "lib"), join(war, "WEB-INF/lib"), { recursive: true });
  if (connector) cpSync(built("payara", "connector"), join(war, "WEB-INF/lib"), { recursive: true });
  writeFileSync(join(war, "WEB-INF/web.xml"), WEB_XML);
  const template = join(classes, "persistence.xml");
  const units = readFileSync(template, "utf8").replaceAll("<!-- connector -->", connector ? LISTENER : "");
  rmSync(template);
  mkdirSync(join(classes, "META-INF"), { recursive: true });
  writeFileSync(join(classes, "META-INF/persistence.xml"), units);
}

/** Payara's own domain, on loopback and with the lab's database. */
function domain(): string {
  return readFileSync(built("payara", "server/MICRO-INF/domain/domain.xml"), "utf8")
    .replaceAll("<network-listener ", `<network-listener address="${LOOPBACK}" `)
    .replace(/<property name="URL" value="jdbc:h2:[^>]*>/, DATABASE)
    .replace(/(<hazelcast-config-specific-configuration enabled=)"true"/, '$1"false"')
    .replace("<resources>", `$&${RESOURCES}`)
    .replace(/<resource-ref /, '<resource-ref ref="jdbc/lab"/><resource-ref ref="jdbc/outside"/>$&')
    .replace("<das-config>", '<das-config dynamic-reload-enabled="true" dynamic-reload-poll-interval-in-seconds="1">');
}
