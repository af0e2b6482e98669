import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { JOLOKIA_VERSION } from "../../lib/core/connector/setup";
import { findExecutable } from "../system/executables";
import { Failure } from "../system/failure";
import { withProgress } from "../system/progress";

const ARTIFACT = `org.jolokia:jolokia-agent-jvm:${JOLOKIA_VERSION}:jar:javaagent`;
const JAR = `jolokia-agent-jvm-${JOLOKIA_VERSION}-javaagent.jar`;
const COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy";

/** Fetched once. It stays in the user's cache, as a JVM reads the jar for as long as it runs. */
export async function agentJar(): Promise<string> {
  const cache = resolve(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "beandeck");
  const jar = join(cache, JAR);
  if (existsSync(jar)) return jar;

  const otherwise = `Fetch ${ARTIFACT} yourself, and name it with --agent.`;
  const maven = findExecutable("mvn");
  if (!maven) throw new Failure(`Maven (mvn), which fetches the agent, is not on the PATH. ${otherwise}`);
  const draft = draftIn(cache);
  try {
    await withProgress(`Fetching Jolokia ${JOLOKIA_VERSION}`, async () => {
      const args = ["--batch-mode", "--quiet", COPY_GOAL, `-Dartifact=${ARTIFACT}`, `-DoutputDirectory=${draft}`];
      const { status, stdout } = spawnSync(maven, args, { cwd: draft, encoding: "utf8", timeout: 300_000 });
      if (status !== 0) throw new Failure(`Maven could not fetch the agent. ${otherwise}\n\n${stdout.slice(0, 2000)}`);
    });
    renameSync(join(draft, JAR), jar);
    return jar;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function draftIn(cache: string): string {
  try {
    mkdirSync(cache, { recursive: true });
    return mkdtempSync(join(cache, "fetching-"));
  } catch {
    throw new Failure(`${cache} cannot be written. Set XDG_CACHE_HOME, or name the agent's jar with --agent.`);
  }
}
