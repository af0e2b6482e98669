import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

// Biome keeps each layer from importing a higher one. This checks the folders inside the layers.

const folderOf = (path) => path.replace(/\.ts$/, "").split("/").slice(0, 2).join("/");

function importsByFolder() {
  const imports = new Map();
  for (const file of readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" })) {
    if (!/^\w+\/.*(?<!\.test)\.ts$/.test(file) || file.startsWith("server/")) continue;
    const source = readFileSync(join(import.meta.dirname, file), "utf8");
    const targets = [...source.matchAll(/from "(@\/lib\/|\.)([^"]*)"/g)].map(([, start, rest]) =>
      folderOf(start === "." ? join(file, "..", start + rest) : rest),
    );
    const folder = folderOf(file);
    imports.set(folder, [...(imports.get(folder) ?? []), ...targets.filter((target) => target !== folder)]);
  }
  return imports;
}

/** Removes the folders that import nothing that is left, until only cycles and the folders above them remain. */
function tangled(imports) {
  const left = new Map([...imports].filter(([, targets]) => targets.some((target) => imports.has(target))));
  return left.size === imports.size ? [...left.keys()] : tangled(left);
}

test("no folders of lib import each other, directly or through others", () => {
  const imports = importsByFolder();
  expect(tangled(imports)).toEqual([]);

  imports.get("engine/audit").push("engine/actions");
  expect(tangled(imports)).toContain("engine/audit");
});
