import { SECRET } from "./options";

export const DATABASE = `<property name="URL" value="jdbc:h2:mem:lab;DB_CLOSE_DELAY=-1;PASSWORD=${SECRET}"/>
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

/** Adds the lab's pools to the domain.xml of Payara or GlassFish. */
export function withLabPools(domain: string): string {
  return domain
    .replace("<resources>", `$&${RESOURCES}`)
    .replace(/<resource-ref /, '<resource-ref ref="jdbc/lab"/><resource-ref ref="jdbc/outside"/>$&');
}
