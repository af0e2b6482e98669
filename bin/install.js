import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {Record<string, { version?: string, integrity?: string, optional?: boolean }>} Packages */

/**
 * Runs `npm ci` unless node_modules already holds what the lock file names.
 * @param {string} root
 * @param {AbortSignal} signal
 */
export async function installDependencies(root, signal) {
  const locked = readPackages(join(root, "package-lock.json"));
  // npm writes this record last, so an interrupted install has none.
  const installed = readPackages(join(root, "node_modules", ".package-lock.json"));
  if (satisfies(installed, locked)) return;

  console.error("… Installing dependencies");
  const started = Date.now();
  const flags = ["--ignore-scripts", "--include=dev", "--include=optional", "--no-audit", "--loglevel=error"];
  // On Windows npm is a batch file, which only the shell can run.
  const shell = process.platform === "win32";
  const npm = spawn("npm", ["ci", ...flags], { cwd: root, shell, stdio: ["ignore", 2, 2] });
  // On gentler signals npm finishes its downloads first. What it leaves behind, the next `npm ci` removes.
  signal.addEventListener("abort", () => npm.kill("SIGKILL"));
  const [status] = await once(npm, "exit");
  if (status !== 0) throw new Error("`npm ci` failed; its output is above.");
  console.error(`✓ Installing dependencies (${Math.round((Date.now() - started) / 1000)} s)`);
}

/**
 * @param {Packages} installed
 * @param {Packages} locked
 * @returns {boolean}
 */
export function satisfies(installed, locked) {
  return Object.entries(locked).every(([path, wanted]) => {
    const found = installed[path];
    // The empty path is the project itself, and most optional packages are for other platforms.
    if (!found) return path === "" || wanted.optional === true;
    return found.version === wanted.version && found.integrity === wanted.integrity;
  });
}

/**
 * @param {string} lockFile
 * @returns {Packages}
 */
function readPackages(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, "utf8")).packages : {};
}
