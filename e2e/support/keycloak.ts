import { join } from "node:path";
import { mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { lastLines, writeJson } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";

const VERSION = "26.7.3";
const COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy";

/** Runs Keycloak's distribution from Maven Central, a download of 180 MB, with one realm. Answers that realm's issuer. */
export async function startKeycloak(realm: { realm: string }, lifetime: Lifetime): Promise<string> {
  const cwd = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(cwd, "processes"), lifetime);
  const log = join(cwd, "log");
  const env = { ...process.env, ...mavenEnvironment(), JAVA_OPTS: "-Xmx1g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
  const launch = (command: string, ...args: string[]) => ({ name: "keycloak", command, args, cwd, log, env });
  const artifact = `-Dartifact=org.keycloak:keycloak-quarkus-dist:${VERSION}:tar.gz`;
  const unpacked =
    (await supervisor.run(
      launch(requireToolchain().maven, "--batch-mode", COPY_GOAL, artifact, `-DoutputDirectory=${cwd}`),
    )) &&
    (await supervisor.run(launch("tar", "-xzf", `keycloak-quarkus-dist-${VERSION}.tar.gz`, "--strip-components=1")));
  if (!unpacked) throw new Error(lastLines(log, 30));

  writeJson(join(cwd, "data", "import", `${realm.realm}-realm.json`), realm);
  const port = await reservePort();
  const address = [`--http-host=${LOOPBACK}`, `--http-port=${port}`];
  const server = await supervisor.start(
    launch(join(cwd, "bin", "kc.sh"), "start-dev", "--db=dev-mem", "--import-realm", ...address),
  );
  const issuer = `${loopbackUrl(port)}/realms/${realm.realm}`;
  const answers = () =>
    fetch(issuer).then(
      ({ ok }) => ok,
      () => false,
    );
  await eventually(async () => !server.isRunning() || answers(), 400_000, 500);
  if (!(await answers())) throw new Error(lastLines(log, 30));
  return issuer;
}
