import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { STARTER_DEPENDENCY } from "../../lib/protocols/connector/setup";
import { toolRunner, withBuildLock } from "../build/build";
import { mavenArguments, mavenEnvironment } from "../build/jvm";
import { requireToolchain } from "../build/toolchain";
import { projectVersion } from "../project";
import { Failure } from "../system/failure";
import type { Lifetime } from "../system/lifetime";
import { withProgress } from "../system/progress";

const DEFAULT_SERVER = "beandeck";

export interface ConnectorOptions {
  oracle?: true;
  publish?: string;
  server?: string;
  settings?: string;
}

/** Builds the modules that applications depend on, and installs or publishes them with all that they need. */
export async function provideConnector(lifetime: Lifetime, options: ConnectorOptions): Promise<void> {
  const { oracle, publish, server, settings } = options;
  if (server !== undefined && publish === undefined) throw new Failure("--server needs --publish.");
  if (settings !== undefined && !existsSync(settings)) throw new Failure(`There is no file ${settings}.`);
  const modules = [
    "connector-spring-boot-starter",
    "connector-resource-server",
    ...(oracle ? ["connector-oracle"] : []),
  ];
  const args = mavenArguments(
    ...(oracle ? ["-Poracle"] : []),
    // Maven runs in another directory.
    ...(settings === undefined ? [] : ["--settings", resolve(settings)]),
    ...["-pl", modules.join(), "-am", "-Dmaven.test.skip"],
    ...(publish === undefined ? ["install"] : deployArguments(publish, server ?? DEFAULT_SERVER)),
  );
  const { maven } = requireToolchain();
  const step = {
    name: "connector",
    title: publish
      ? `Publishing the connector to ${publish}`
      : "Installing the connector into your local Maven repository",
  };
  await withBuildLock(lifetime, (supervisor) =>
    withProgress(step.title, () => toolRunner(step, supervisor)(maven, args, mavenEnvironment())),
  ).catch((error: unknown) => {
    throw publish && error instanceof Failure ? withFix(error, server ?? DEFAULT_SERVER) : error;
  });
  console.log(instructions(projectVersion(), publish));
}

function deployArguments(url: string, server: string): string[] {
  const parsed = /^(https?|file):\/\/\S+$/.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed)
    throw new Failure("--publish needs the URL of a Maven repository, starting with https://, http:// or file://.");
  if (parsed.username || parsed.password)
    throw new Failure(
      `The URL must not hold credentials. Put them in Maven's settings.xml, in a <server> with the id ${server}.`,
    );
  if (!/^[\w.-]+$/.test(server))
    throw new Failure("--server takes only letters, digits, dots, dashes and underscores.");
  // At the end, so that a build that fails publishes nothing. A repository may not take the same version twice.
  return [`-DaltDeploymentRepository=${server}::${url}`, "-DdeployAtEnd", "-Dmaven.install.skip", "deploy"];
}

function withFix(failure: Failure, server: string): Failure {
  if (
    !/Failed to deploy.*\b40[13] (Unauthorized|Forbidden)|Failed to deploy.*status code: 40[13]/.test(failure.message)
  )
    return failure;
  return new Failure(
    `${failure.message}\n\nThe repository refused the upload. Maven's settings.xml needs a <server> with the id ${server}, whose user may deploy there. --server names another id.`,
  );
}

function indented(lines: string): string {
  return lines.replace(/^/gm, "     ");
}

function instructions(version: string, published: string | undefined): string {
  return `
1. Add the starter to your Spring Boot application.

   Maven${published ? `, with ${published} among the repositories` : ""}:
${indented(STARTER_DEPENDENCY)}

   Gradle, with ${published ?? "mavenLocal()"} among the repositories:
     implementation("dev.beandeck:beandeck-spring-boot-starter:${version}")

2. Add the JVM to the console with the agent, as for any other application. \`beandeck agent\` shows how.

To make a resource server reject revoked JWTs, add dev.beandeck:beandeck-resource-server:${version} to it.`;
}
