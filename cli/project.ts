import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Holds both here and in a bundle, because cli/ and .build/ lie equally deep.
export const projectRoot: string = fileURLToPath(new URL("..", import.meta.url));

export function inProject(...segments: string[]): string {
  return join(projectRoot, ...segments);
}

export function projectVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
  return manifest.version;
}
