import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startEmbeddedPostgres } from "@/cli/database/embedded";
import { migrate } from "@/cli/database/migrate";
import { printable } from "@/cli/system/failure";
import { Lifetime } from "@/cli/system/lifetime";
import { scratchDirectory } from "@/cli/system/scratch";
import { Supervisor } from "@/cli/system/supervisor";
import { openDatabase } from "./client";
import { databaseProblem } from "./health";

test("a disk that is really full is reported in plain words, until it has room again", async ({ skip }) => {
  const lifetime = new Lifetime();
  onTestFinished(() => lifetime.end());
  const disk = scratchDirectory(lifetime);
  const mounted = spawnSync("mount", ["-t", "tmpfs", "-o", "size=96m", "tmpfs", disk]).status === 0;
  skip(!mounted, "This user may not mount a tmpfs.");
  lifetime.defer(() => spawnSync("umount", [disk]));
  const supervisor = await Supervisor.takeOver(join(disk, "processes"), lifetime);
  const url = await (await startEmbeddedPostgres(disk, supervisor)).database("full");
  await migrate(url);
  const db = openDatabase(url);
  lifetime.defer(() => db.$disconnect());
  expect(await databaseProblem(db)).toBeUndefined();

  const filler = join(disk, "filler");
  const refusal = await Promise.resolve()
    .then(() => writeFileSync(filler, Buffer.alloc(96 * 2 ** 20)))
    .catch(printable);
  expect(refusal).toMatch(/^The disk is full/);
  expect(await databaseProblem(db)).toContain("no room left on its disk");

  rmSync(filler);
  expect(await databaseProblem(db)).toBeUndefined();
}, 120_000);
