import { build, type RunTool } from "../../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../../cli/build/jvm";
import { inProject } from "../../../cli/project";
import type { Lifetime } from "../../../cli/system/lifetime";
import type { HostName } from "./options";

/** Every server runs the WAR that is built for Payara. */
function moduleOf(host: HostName): HostName {
  return host === "glassfish" || host === "wildfly" ? "payara" : host;
}

export function built(host: HostName, ...path: string[]): string {
  return inProject("jvm/lab", moduleOf(host), "target", ...path);
}

export function downloaded(...path: string[]): string {
  return inProject("jvm/lab/servers/target", ...path);
}

export function downloadServers(maven: string, lifetime: Lifetime): Promise<void> {
  const step = {
    name: "lab-servers",
    title: "Downloading WildFly, GlassFish and Spring Boot's actuator",
    inputs: ["jvm/pom.xml", "jvm/lab/servers"],
    outputs: [downloaded("glassfish")],
    run: (tool: RunTool) =>
      tool(maven, mavenArguments("-Pservers", "-pl", "lab/servers", "package"), mavenEnvironment()),
  };
  return build([[step]], lifetime);
}

export async function buildLab(hosts: readonly HostName[], maven: string, lifetime: Lifetime): Promise<void> {
  if (hosts.some((host) => moduleOf(host) !== host)) await downloadServers(maven, lifetime);
  const steps = [...new Set(hosts.map(moduleOf))].map((host) => {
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
