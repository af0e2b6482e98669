import { cpSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { build, type RunTool } from "../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { inProject } from "../../cli/project";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { scratchDirectory } from "../../cli/system/scratch";
import { type Child, Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";

export const WITH_CONNECTOR =
  "-Declipselink.session-event-listener=dev.beandeck.connector.eclipselink.BeandeckSessionListener";

const START_TIMEOUT_MS = 300_000;

/** Where the classes of jvm/bench can be run. */
export interface JavaSite {
  directory: string;
  classPath: string;
  supervisor: Supervisor;
}

export function benchOutput(name: "classes" | "lib" | "jolokia-agent.jar" | "jmx-exporter.jar"): string {
  return inProject("jvm/bench/target", name);
}

/** Builds jvm/bench if it has changed, and takes a copy, which no later build can rewrite. */
export async function prepareJavaSite(lifetime: Lifetime): Promise<JavaSite> {
  const directory = scratchDirectory(lifetime);
  const args = mavenArguments("-Pbench", "-pl", "bench", "-am", "-Dmaven.test.skip", "package");
  const step = {
    name: "bench",
    title: "Building the benchmarks' Java",
    inputs: [
      "jvm/pom.xml",
      "jvm/bench",
      ...["caches", "core", "discovery", "eclipselink", "mysql", "pools", "postgres", "spring-boot-starter"].map(
        (name) => `jvm/connector-${name}`,
      ),
    ],
    outputs: (["classes", "lib", "jolokia-agent.jar", "jmx-exporter.jar"] as const).map(benchOutput),
    run: (tool: RunTool) => tool(requireToolchain().maven, args, mavenEnvironment()),
  };
  await build([[step]], lifetime);
  for (const name of ["classes", "lib"] as const) cpSync(benchOutput(name), join(directory, name), { recursive: true });
  const classPath = [join(directory, "classes"), join(directory, "lib", "*")].join(delimiter);
  return { directory, classPath, supervisor: await Supervisor.takeOver(join(directory, "processes"), lifetime) };
}

/** Resolves once the JVM has printed all the signs. */
export async function startJava(
  site: JavaSite,
  name: string,
  args: string[],
  signs: string[],
  env?: NodeJS.ProcessEnv,
): Promise<Child> {
  const log = join(site.directory, `${name}.log`);
  const child = await site.supervisor.start({
    name,
    command: requireToolchain().java,
    args,
    cwd: site.directory,
    env,
    log,
  });
  const ready = (): boolean => signs.every((sign) => readFileSync(log, "utf8").includes(sign));
  await eventually(() => ready() || !child.isRunning(), START_TIMEOUT_MS, 200);
  if (!ready()) throw new Failure(`The JVM "${name}" did not start:\n\n${lastLines(log, 40)}`);
  return child;
}
