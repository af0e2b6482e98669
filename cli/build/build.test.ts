import { mkdirSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { satisfies } from "../../bin/install.js";
import { Lifetime } from "../system/lifetime";
import { scratchDirectory } from "../system/scratch";
import { fingerprint } from "./fingerprint";
import { findToolchain } from "./toolchain";

let lifetime: Lifetime;
let directory: string;

beforeEach(() => {
  lifetime = new Lifetime();
  directory = scratchDirectory(lifetime);
});
afterEach(() => lifetime.end());

test("a fingerprint follows names and contents, and neither times nor skipped files", () => {
  const take = (): string => fingerprint(directory, ["src", "absent"], /\.log$/);
  mkdirSync(join(directory, "src"));
  writeFileSync(join(directory, "src/a"), "one");
  const original = take();

  utimesSync(join(directory, "src/a"), 0, 0);
  writeFileSync(join(directory, "src/build.log"), "noise");
  expect(take()).toBe(original);

  writeFileSync(join(directory, "src/a"), "two");
  const edited = take();
  renameSync(join(directory, "src/a"), join(directory, "src/b"));
  expect(new Set([original, edited, take()]).size).toBe(3);
});

test("an install is current when it has every locked package but the optional ones", () => {
  const locked = { "": {}, pg: { version: "8.0.0" }, "other-platform": { version: "1.0.0", optional: true } };
  expect(satisfies({ pg: { version: "8.0.0" } }, locked)).toBe(true);
  expect(satisfies({ pg: { version: "7.0.0" } }, locked)).toBe(false);
  expect(satisfies({}, locked)).toBe(false);
});

describe("the toolchain", () => {
  function install(javaVersion: string, ...tools: string[]): Record<string, string> {
    for (const tool of tools) {
      writeFileSync(join(directory, tool), `#!/bin/sh\necho 'openjdk version "${javaVersion}"' >&2\n`, { mode: 0o755 });
    }
    return { PATH: directory };
  }

  test("is found on the PATH", () => {
    const found = findToolchain(install("21.0.2", "java", "javac", "mvn"))._unsafeUnwrap();
    expect(found).toEqual({ java: join(directory, "java"), maven: join(directory, "mvn") });
  });

  test.each([
    ["17.0.1", [], /Java is not on the PATH\. Maven \(mvn\) is not on the PATH\. Install/],
    ["17.0.1", ["java", "javac"], /^Maven/],
    ["17.0.1", ["java", "mvn"], /runtime without a compiler/],
    ["1.8.0_402", ["java", "javac", "mvn"], /Java 8, which is too old/],
  ])("says what is wrong with Java %s and %j", (version, tools, problem) => {
    expect(findToolchain(install(version, ...tools))._unsafeUnwrapErr()).toMatch(problem);
  });
});
