import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serverPrograms } from "./binaries";

test("an installed PostgreSQL is taken only if it runs and is of the cluster's major version", async () => {
  const folder = mkdtempSync(join(tmpdir(), "beandeck-programs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  const choose = () => serverPrograms(folder, { BEANDECK_POSTGRES: folder });
  const install = (version) =>
    writeFileSync(join(folder, "postgres"), `#!/bin/sh\necho "postgres (PostgreSQL) ${version}"`, { mode: 0o755 });

  await expect(choose()).rejects.toThrow(/has no postgres that can be run .*ENOENT/);
  install("15.18 (Debian 15.18-0+deb12u1)");
  await expect(choose()).rejects.toThrow(`${folder} has PostgreSQL 15.`);
  install("18.6");
  expect(await choose()).toBe(folder);
});
