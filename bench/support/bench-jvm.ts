import { cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import { build, type RunTool } from "../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { inProject } from "../../cli/project";
import type { Lifetime } from "../../cli/system/lifetime";

export function benchOutput(name: "classes" | "lib" | "jolokia-agent.jar" | "jmx-exporter.jar"): string {
  return inProject("jvm/bench/target", name);
}

/** Builds jvm/bench if it has changed, and answers the class path of a copy, which no later build can rewrite. */
export async function benchClassPath(directory: string, lifetime: Lifetime): Promise<string> {
  const args = mavenArguments("-Pbench", "-pl", "bench", "-am", "-Dmaven.test.skip", "package");
  const step = {
    name: "bench",
    title: "Building the benchmarks' Java",
    inputs: ["jvm/pom.xml", "jvm/bench", "jvm/connector-core", "jvm/connector-eclipselink"],
    outputs: (["classes", "lib", "jolokia-agent.jar", "jmx-exporter.jar"] as const).map(benchOutput),
    run: (tool: RunTool) => tool(requireToolchain().maven, args, mavenEnvironment()),
  };
  await build([[step]], lifetime);
  for (const name of ["classes", "lib"] as const) cpSync(benchOutput(name), join(directory, name), { recursive: true });
  return [join(directory, "classes"), join(directory, "lib", "*")].join(delimiter);
}
