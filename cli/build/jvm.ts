import { inWorkspace } from "../project";
import type { BuildStep } from "./build";
import type { Toolchain } from "./toolchain";

export const sampleJars = {
  shop: inWorkspace("jvm/samples/shop/target/shop.jar"),
  auth: inWorkspace("jvm/samples/auth/target/auth.jar"),
  jolokia: inWorkspace("jvm/samples/target/jolokia-agent.jar"),
} as const;

export const hibernateJar = inWorkspace("jvm/samples/shop-hibernate/target/shop-hibernate.jar");

export function mavenArguments(...rest: string[]): string[] {
  return ["--batch-mode", "--no-transfer-progress", "-f", "jvm/pom.xml", ...rest];
}

/** A build is over before the optimising compiler would pay for itself. */
export function mavenEnvironment(): Record<string, string> {
  return { MAVEN_OPTS: `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${process.env.MAVEN_OPTS ?? ""}` };
}

export function jvmSteps({ maven }: Toolchain): BuildStep[] {
  return [
    {
      name: "jvm",
      title: "Building the connector and the sample applications",
      inputs: ["jvm"],
      outputs: Object.values(sampleJars),
      run: (tool) => tool(maven, mavenArguments("-DskipTests", "package"), mavenEnvironment()),
    },
  ];
}

/** After `jvmSteps`, which writes some of the same files. */
export function hibernateSteps({ maven }: Toolchain): BuildStep[] {
  const args = mavenArguments("-Phibernate", "-pl", "samples/shop-hibernate", "-am", "-Dmaven.test.skip", "package");
  return [
    {
      name: "hibernate",
      title: "Building the Hibernate sample",
      inputs: ["jvm"],
      outputs: [hibernateJar],
      run: (tool) => tool(maven, args, mavenEnvironment()),
    },
  ];
}
