import { copyFileSync, existsSync, renameSync } from "node:fs";
import { AGENT_JAR_NAME, NO_AGENT_JAR } from "../../lib/protocols/connector/setup";
import { inProject, installed } from "../project";
import { Failure } from "../system/failure";
import type { Lifetime } from "../system/lifetime";
import { refuseOnWindows } from "../system/windows";
import { type BuildStep, build } from "./build";
import { mavenArguments, mavenEnvironment } from "./jvm";
import { findToolchain } from "./toolchain";

/** A package ships it built. */
export const agentJar: string = inProject(installed ? "bundle" : ".build", AGENT_JAR_NAME);

const MODULES = [
  "agent",
  ...["caches", "core", "discovery", "eclipselink", "hibernate", "mysql", "oauth", "pools", "postgres"].map(
    (name) => `connector-${name}`,
  ),
];

/** None without a JDK and Maven, as the console runs without the agent. After `jvmSteps`, which writes the same files. */
export function agentSteps(): BuildStep[] {
  const toolchain = installed ? undefined : findToolchain().unwrapOr(undefined);
  if (!toolchain) return [];
  const args = mavenArguments("-Pagent", "-pl", "agent", "-am", "-Dmaven.test.skip", "package");
  return [
    {
      name: "agent",
      title: "Building the agent",
      inputs: ["jvm/pom.xml", "deploy/jolokia-access.xml", ...MODULES.map((module) => `jvm/${module}`)],
      outputs: [agentJar],
      async run(tool) {
        await tool(toolchain.maven, args, mavenEnvironment());
        // A JVM goes on reading the jar that it has opened, so the file is replaced and never overwritten.
        copyFileSync(inProject("jvm/agent/target", AGENT_JAR_NAME), `${agentJar}.new`);
        renameSync(`${agentJar}.new`, agentJar);
      },
    },
  ];
}

/** In a checkout, this first builds the jar if its source has changed. */
export async function requireAgentJar(lifetime: Lifetime): Promise<string> {
  await build([agentSteps()], lifetime);
  if (existsSync(agentJar)) return agentJar;
  refuseOnWindows("The agent's build", "Use WSL, or install a package that was made on Linux.");
  throw new Failure(NO_AGENT_JAR);
}
