import { pathToFileURL } from "node:url";
import { AGENT_FLAG, AGENT_PROPERTIES, JOLOKIA_VERSION, STARTER_DEPENDENCY } from "../../lib/core/connector/setup";
import { toolRunner, withBuildLock } from "../build/build";
import { mavenArguments, mavenEnvironment } from "../build/jvm";
import { requireToolchain } from "../build/toolchain";
import { POLICY_FILE } from "../joining/policy";
import { projectVersion } from "../project";
import type { Lifetime } from "../system/lifetime";
import { withProgress } from "../system/progress";

export async function installConnector(lifetime: Lifetime, { oracle }: { oracle?: true | undefined }): Promise<void> {
  const { maven } = requireToolchain();
  const step = { name: "connector", title: "Installing the connector into your local Maven repository" };
  const modules = [
    "connector-spring-boot-starter",
    "connector-resource-server",
    ...(oracle ? ["connector-oracle"] : []),
  ];
  const args = mavenArguments(...(oracle ? ["-Poracle"] : []), "-pl", modules.join(), "-am", "-DskipTests", "install");
  await withBuildLock(lifetime, (supervisor) =>
    withProgress(step.title, () => toolRunner(step, supervisor)(maven, args, mavenEnvironment())),
  );
  console.log(instructions(projectVersion()));
}

function indented(lines: string): string {
  return lines.replace(/^/gm, "     ");
}

function instructions(version: string): string {
  return `
1. Add the starter to your Spring Boot application.

   Maven:
${indented(STARTER_DEPENDENCY)}

   Gradle, with mavenLocal() among the repositories:
     implementation("dev.beandeck:beandeck-spring-boot-starter:${version}")

2. Fetch the Jolokia agent:
     mvn dependency:copy -Dartifact=org.jolokia:jolokia-agent-jvm:${JOLOKIA_VERSION}:jar:javaagent -DoutputDirectory=.

3. Write jolokia.properties, which keeps the password off the command line:
${indented(AGENT_PROPERTIES)}
     policyLocation=${pathToFileURL(POLICY_FILE)}

4. Start the JVM with these flags, and add http://127.0.0.1:8778/jolokia in the console:
     ${AGENT_FLAG} -Dsun.net.httpserver.nodelay=true

To make a resource server reject revoked JWTs, add dev.beandeck:beandeck-resource-server:${version} to it.`;
}
