import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

// Holds both here and in a bundle, because cli/, .build/ and bundle/ lie equally deep.
export const projectRoot: string = fileURLToPath(new URL("..", import.meta.url));

export function inProject(...segments: string[]): string {
  return join(projectRoot, ...segments);
}

export function projectVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
  return manifest.version;
}

/** An installed package comes with the command and the console built, and without their source. */
export const installed: boolean = !existsSync(inProject("cli"));

/** Where the tools build: a checkout in itself, and an installed package, which may be read-only, in the user's cache. */
export function inWorkspace(...segments: string[]): string {
  if (!installed) return inProject(...segments);
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "beandeck", projectVersion(), ...segments);
}
