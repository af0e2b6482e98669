import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { inProject, projectVersion } from "../../cli/project";

const ARTIFACTS = {
  ...Object.fromEntries(
    ["caches", "core", "discovery", "eclipselink", "hibernate", "oauth", "pools", "postgres"].map((name) => [
      name,
      `connector-${name}`,
    ]),
  ),
  "spring-boot-starter": "spring-boot-starter",
};

/** Copies the starter's jars, because a build may rewrite them while a test runs. Answers their class path entry. */
export function layOutStarter(directory: string): string {
  for (const [module, artifact] of Object.entries(ARTIFACTS)) {
    const jar = inProject("jvm", `connector-${module}`, "target", `beandeck-${artifact}-${projectVersion()}.jar`);
    cpSync(jar, join(directory, "starter", basename(jar)));
  }
  return join(directory, "starter", "*");
}
