import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { built } from "./build";

const LISTENER = `<property name="eclipselink.session-event-listener"
                value="dev.beandeck.connector.eclipselink.BeandeckSessionListener"/>`;
const WEB_XML = `<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <data-source>
    <name>java:app/jdbc/Invoices</name>
    <class-name>org.h2.jdbcx.JdbcDataSource</class-name>
    <url>jdbc:h2:mem:invoices</url>
    <max-pool-size>3</max-pool-size>
    <min-pool-size>1</min-pool-size>
  </data-source>
</web-app>`;

/** Writes the lab as an unpacked WAR. */
export function layOutWar(war: string, connector: boolean): void {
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
