import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { serverPrograms } from "./binaries";
import { installedServers } from "./installed";

let root;
beforeEach(() => {
  root = realpathSync(mkdtempSync(join(tmpdir(), "beandeck-programs-")));
  chmodSync(root, 0o755);
});
afterEach(() => rmSync(root, { recursive: true }));

function install(path, version, names = ["postgres", "initdb"]) {
  const folder = join(root, path, "bin");
  mkdirSync(folder, { recursive: true });
  for (const name of names)
    writeFileSync(join(folder, name), `#!/bin/sh\necho "postgres (PostgreSQL) ${version}"`, { mode: 0o755 });
  return folder;
}

const choose = (env, major?) => serverPrograms(root, env, major, () => installedServers(env, [[root, /^\d+$/]]));

test("the PostgreSQL that is named must run, be new enough, and be the one that made the cluster", async () => {
  const env = { BEANDECK_POSTGRES: join(root, "named", "bin") };
  await expect(choose(env)).rejects.toThrow(/has no postgres that can be run .*ENOENT/);
  install("named", "13.9");
  await expect(choose(env)).rejects.toThrow(/PostgreSQL 14 or later\. .* has PostgreSQL 13\./);
  const folder = install("named", "15.18 (Debian 15.18-0+deb12u1)");
  install("17", "17.2");
  expect(await choose(env)).toEqual({ folder, major: 15 });
  await expect(choose(env, 18)).rejects.toThrow(/PostgreSQL 18, which made the database .* has PostgreSQL 15\./);
});

test("the newest installed server is found by itself, but a cluster keeps its version", async () => {
  const env = { PATH: install("client", "18.1", ["initdb"]), CONDA_PREFIX: join(root, "conda") };
  const [debian, conda] = [install("15", "15.18"), install("conda", "16.4")];
  expect(await choose(env)).toEqual({ folder: conda, major: 16 });
  expect(await choose(env, 15)).toEqual({ folder: debian, major: 15 });
  await expect(choose(env, 17)).rejects.toThrow("was made by PostgreSQL 17, which was not found");
  const onPath = install("brew", "17.2");
  expect(await choose({ ...env, PATH: onPath })).toEqual({ folder: onPath, major: 17 });
});

test("npm's build serves a machine without a usable server, and a cluster of its own version", async () => {
  const packaged = { folder: join(root, "server", "bin"), major: 18 };
  install("13", "13.9");
  expect(await choose({})).toEqual(packaged);
  install("15", "15.18");
  expect(await choose({}, 18)).toEqual(packaged);
});
