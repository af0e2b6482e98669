import { STARTER_DEPENDENCY } from "../../lib/protocols/connector/setup";
import { toolRunner, withBuildLock } from "../build/build";
import { mavenArguments, mavenEnvironment } from "../build/jvm";
import { requireToolchain } from "../build/toolchain";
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

2. Add the JVM to the console with the agent, as for any other application. \`beandeck agent\` shows how.

To make a resource server reject revoked JWTs, add dev.beandeck:beandeck-resource-server:${version} to it.`;
}
