import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { projectRoot } from "../../cli/project";

export const RELEASE = { version: "0.1.0", commit: "af9d893" };

/** Installs the release from git, unless an earlier run has, and returns its `beandeck` command. */
export function installRelease(): string {
  // Outside the project, whose own packages it must not pick up.
  const directory = join(tmpdir(), `beandeck-release-${RELEASE.commit}-${userInfo().uid}`);
  const finished = join(directory, ".installed");
  if (!existsSync(finished)) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { mode: 0o700 });
    const archive = join(directory, "source.tar");
    execFileSync("git", ["archive", "--output", archive, RELEASE.commit], { cwd: projectRoot });
    execFileSync("tar", ["-xf", archive], { cwd: directory });
    execFileSync("npm", ["ci"], { cwd: directory, stdio: "pipe" });
    writeFileSync(finished, "");
  }
  return join(directory, "bin", "beandeck.js");
}
