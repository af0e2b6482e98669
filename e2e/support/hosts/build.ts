import { build, type RunTool } from "../../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../../cli/build/jvm";
import { inProject } from "../../../cli/project";
import type { Lifetime } from "../../../cli/system/lifetime";
import type { HostName } from "./options";

export function built(host: HostName, ...path: string[]): string {
  return inProject("jvm/lab", host, "target", ...path);
}

export function buildLab(hosts: readonly HostName[], maven: string, lifetime: Lifetime): Promise<void> {
  const steps = hosts.map((host) => {
    const profiles = host === "payara" ? "-Plab,payara" : "-Plab";
    const args = mavenArguments(profiles, "-pl", `lab/${host}`, "-am", "-Dmaven.test.skip", "package");
    return {
      name: `lab-${host}`,
      title: `Building the lab for ${host}`,
      inputs: [
        "jvm/pom.xml",
        "jvm/lab",
        "jvm/connector-core",
        "jvm/connector-discovery",
        "jvm/connector-mysql",
        "jvm/connector-postgres",
        "jvm/connector-eclipselink",
      ],
      outputs: ["classes", "connector", host === "payara" ? "server" : "lib"].map((output) => built(host, output)),
      run: (tool: RunTool) => tool(maven, args, mavenEnvironment()),
    };
  });
  return build([steps], lifetime);
}
