import manifest from "@/package.json";

// What a user adds to their application. The pages and `beandeck connector` print the same text.

export const JOLOKIA_VERSION = "2.6.0";

export const AGENT_FLAG = `-javaagent:jolokia-agent-jvm-${JOLOKIA_VERSION}-javaagent.jar=config=jolokia.properties`;

export const AGENT_PROPERTIES = `host=127.0.0.1
port=8778
user=beandeck
password=<choose one>
discoveryEnabled=false`;

export const STARTER_DEPENDENCY = `<dependency>
  <groupId>dev.beandeck</groupId>
  <artifactId>beandeck-spring-boot-starter</artifactId>
  <version>${manifest.version}</version>
</dependency>`;

export const CONNECTOR_PROPERTY =
  "eclipselink.session-event-listener=dev.beandeck.connector.eclipselink.BeandeckSessionListener";

export const LISTENER_PROPERTY =
  "eclipselink.cache.database-event-listener=dev.beandeck.connector.eclipselink.PostgresEventListener";
