import { withBuildLock } from "../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { projectRoot } from "../cli/project";
import { Failure } from "../cli/system/failure";
import type { Lifetime } from "../cli/system/lifetime";

/** Runs test classes of the connector, with system properties that tell them where to leave their figures. */
export async function runConnectorTests(
  lifetime: Lifetime,
  classes: string,
  properties: Record<string, string>,
): Promise<void> {
  const args = mavenArguments(
    ...["--quiet", "-pl", "connector-eclipselink", "-am", "test"],
    ...[`-Dtest=${classes}`, "-Dsurefire.failIfNoSpecifiedTests=false"],
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
  );
  const env = { ...process.env, ...mavenEnvironment() };
  const succeeded = await withBuildLock(lifetime, (supervisor) =>
    supervisor.run({ name: "maven", command: requireToolchain().maven, args, cwd: projectRoot, env }),
  );
  if (!succeeded) throw new Failure(`${classes} did not run to the end.`);
}
