import manifest from "@/package.json" with { type: "json" };

// What a user adds to their application. The pages and `beandeck connector` print the same text.

export const AGENT_JAR_NAME = "beandeck-agent.jar";

export const NO_AGENT_JAR =
  "This copy of Beandeck has no agent, because it was built without a JDK 17 or later and Maven. Install those, and build or install it again.";

export const JOLOKIA_PROPERTIES = `host=127.0.0.1
port=8778
user=beandeck
password=<choose one>
discoveryEnabled=false`;

function dependency(artifact: string): string {
  return `<dependency>
  <groupId>dev.beandeck</groupId>
  <artifactId>${artifact}</artifactId>
  <version>${manifest.version}</version>
</dependency>`;
}

export const STARTER_DEPENDENCY = dependency("beandeck-spring-boot-starter");

export const RESOURCE_SERVER_DEPENDENCY = dependency("beandeck-resource-server");

export const RESOURCE_SERVER_PROPERTIES = `beandeck.revocations.url=<the issuer>/oauth2/revocations
beandeck.revocations.client-id=<a client of that server>
beandeck.revocations.client-secret=<its secret>`;

export const NOTIFICATION_PROPERTY = "beandeck.notifications=logical";
