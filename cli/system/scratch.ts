import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Lifetime } from "./lifetime";

/** A temporary folder that is removed when the lifetime ends. */
export function scratchDirectory(lifetime: Lifetime): string {
  const directory = mkdtempSync(join(tmpdir(), "beandeck-"));
  lifetime.defer(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}
