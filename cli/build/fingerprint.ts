import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";

/** Every file at or under `path`, relative to `root` and in a fixed order, without the paths that `skip` matches. */
export function listFiles(root: string, path: string, skip: RegExp): string[] {
  const entry = skip.test(path) ? undefined : statSync(join(root, path), { throwIfNoEntry: false });
  if (!entry) return [];
  if (!entry.isDirectory()) return [path];
  const names = readdirSync(join(root, path)).sort();
  return names.flatMap((name) => listFiles(root, posix.join(path, name), skip));
}

/** A hash of names and contents. Modification times would change with every `git switch`. */
export function fingerprint(root: string, inputs: string[], skip: RegExp): string {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => listFiles(root, input, skip))) {
    const content = readFileSync(join(root, file));
    hash.update(`${file}\0${content.length}\0`).update(content);
  }
  return hash.digest("hex");
}
