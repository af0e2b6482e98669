import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { err, ok, type Result } from "neverthrow";
import { findExecutable } from "../system/executables";
import { Failure } from "../system/failure";
import { onWindows } from "../system/windows";

export interface Toolchain {
  java: string;
  maven: string;
}

const OLDEST_JDK = 17;

/** Finds the JDK that Maven would use, and Maven. The error says what is missing and how to install it. */
export function findToolchain(env: Record<string, string | undefined> = process.env): Result<Toolchain, string> {
  if (onWindows)
    return err("Beandeck cannot run Maven on Windows. Use WSL, or run `mvn -f jvm/pom.xml install` yourself.");
  const java = findJdk(env.JAVA_HOME, env.PATH ?? "");
  const maven = findExecutable("mvn", env.PATH ?? "");
  if (java.isOk() && maven) return ok({ java: java.value, maven });

  const problems = [...(java.isErr() ? [java.error] : []), ...(maven ? [] : ["Maven (mvn) is not on the PATH."])];
  const example = process.platform === "darwin" ? "brew install openjdk maven" : "apt install default-jdk maven";
  return err(`${problems.join(" ")} Install a JDK ${OLDEST_JDK} or later and Maven, for example with \`${example}\`.`);
}

export function requireToolchain(): Toolchain {
  const toolchain = findToolchain();
  if (toolchain.isErr()) throw new Failure(toolchain.error);
  return toolchain.value;
}

function findJdk(javaHome: string | undefined, path: string): Result<string, string> {
  const searchPath = javaHome ? join(javaHome, "bin") : path;
  const java = findExecutable("java", searchPath);
  if (!java) return err(javaHome ? `JAVA_HOME (${javaHome}) holds no Java.` : "Java is not on the PATH.");

  const { stderr } = spawnSync(java, ["-version"], { encoding: "utf8", timeout: 30_000 });
  // Java 8 and earlier call themselves 1.8 and so on.
  const release = /version "(?:1\.)?(\d+)/.exec(stderr ?? "")?.[1];
  if (!release) return err(`${java} does not run.`);
  if (Number(release) < OLDEST_JDK) return err(`${java} is Java ${release}, which is too old.`);
  if (!findExecutable("javac", searchPath)) return err(`${java} is a runtime without a compiler (javac).`);
  return ok(java);
}
