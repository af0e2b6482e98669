import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../system/failure";

const NOBODY = 65534;

/** PostgreSQL refuses to run as root, so root runs it as `nobody`. Anyone else runs it as themselves. */
export const serverAccount: { uid: number; gid: number } | undefined =
  process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

export function handToServer(path: string): void {
  if (serverAccount) chownSync(path, serverAccount.uid, serverAccount.gid);
}

/**
 * Lets the server's account pass through the data directory, without being able to list it. A closed folder further
 * up is not ours to open, unless it holds nothing but the way down, as after `mktemp -d`.
 */
export function allowTraversal(dataDir: string): void {
  if (!serverAccount) return;
  const target = realpathSync(dataDir);
  for (const directory of pathTo(target)) {
    if (spawnSync("/bin/sh", ["-c", 'test -x "$0"', directory], { ...serverAccount, cwd: "/" }).status === 0) continue;
    if (directory !== target && readdirSync(directory).length > 1) {
      throw new Failure(
        `PostgreSQL cannot run as root, and the user it runs as (${NOBODY}) cannot enter ${directory}. ` +
          `Set BEANDECK_DATA_DIR to a folder outside it, or run \`chmod o+x ${directory}\`.`,
      );
    }
    chmodSync(directory, statSync(directory).mode | 0o001);
  }
}

function pathTo(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [] : [...pathTo(parent), directory];
}
