import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { verifyPassword } from "better-auth/crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { openDatabase } from "../../lib/base/db/client";
import { withConnection } from "../database/connect";
import { migrate, readMigrations } from "../database/migrate";
import { readKey } from "../serve/secret-key";
import { readSettings } from "../serve/settings";
import { scratchDirectory } from "../system/scratch";
import { backUp } from "./backup";
import { tablesOf } from "./catalogue";
import { exclusiveDatabase } from "./database";
import { resetPassword } from "./password";
import { contents, seeded, site, sql, suite, within } from "./sites.fixture";
import { restoreBackup, takeBackup } from "./tasks";

let good;

beforeAll(async () => {
  good = await seeded();
  await sql(
    good.url,
    "ALTER ROLE CURRENT_USER SET DateStyle = 'SQL, DMY'; ALTER ROLE CURRENT_USER SET extra_float_digits = -3",
  );
  await good.backup();
}, 120_000);

test("a restore gives the same data and key, and the file is its owner's alone", async () => {
  const target = await site();
  await target.restore(good.file);
  expect(await contents(target.url)).toEqual(await contents(good.url));
  expect(readKey(target.dataDir)).toBe(readKey(good.dataDir));
  expect(statSync(good.file).mode & 0o777).toBe(0o600);
  await expect(good.backup()).rejects.toThrow(/exists already/);
});

test("no table of the schema is left out", async () => {
  const { sequences: _, constraints: __, _prisma_migrations, ...tables } = await contents(good.url);
  const found = await withConnection(good.url, (client) => tablesOf(client, readMigrations()));
  expect(found.map(({ name }) => name).sort()).toEqual(Object.keys(tables).sort());
});

test("data moves into the embedded database and out again, stopped or running", async () => {
  const settings = readSettings({ BEANDECK_DATA_DIR: scratchDirectory(suite) });
  const copy = (name) => within((lifetime) => takeBackup(settings, lifetime, join(settings.dataDir, name), {}));
  await expect(copy("none.gz")).rejects.toThrow(/There is no database in/);
  await within((lifetime) => restoreBackup(settings, lifetime, good.file, {}));
  await copy("stopped.gz");
  await within(async (running) => {
    await exclusiveDatabase(settings, running);
    await copy("running.gz");
    await expect(copy("missing/running.gz")).rejects.toThrow(/The folder .*missing does not exist/);
    const restoring = within((lifetime) => restoreBackup(settings, lifetime, good.file, { replace: true }));
    await expect(restoring).rejects.toThrow(/Beandeck is running on/);
  });
  for (const name of ["stopped.gz", "running.gz"]) {
    const target = await site();
    await target.restore(join(settings.dataDir, name));
    expect(await contents(target.url)).toEqual(await contents(good.url));
  }
}, 120_000);

test("a backup is one snapshot, though a write commits between two of its tables", async () => {
  const [source, target] = [await seeded(), await site()];
  const before = await contents(source.url);
  await withConnection(source.url, async (writer) => {
    await writer.query('BEGIN; LOCK "Sample"');
    const backup = source.backup();
    await expect
      .poll(() => sql(source.url, "SELECT FROM pg_locks WHERE NOT granted"), { timeout: 20_000 })
      .toHaveLength(1);
    await writer.query('DELETE FROM "Node"; DELETE FROM "User"; COMMIT');
    await backup;
  });
  await target.restore(source.file);
  expect(await contents(target.url)).toEqual(before);
});

test("data is replaced only on request, can be brought back, and others' tables stay", async () => {
  const target = await seeded();
  await sql(target.url, "CREATE TABLE theirs AS SELECT 1 AS id");
  const [before, key] = [await contents(target.url), readKey(target.dataDir)];
  await expect(target.restore(good.file)).rejects.toThrow(/Add --replace/);
  await target.restore(good.file, { replace: true });
  expect(await contents(target.url)).toMatchObject({ Sample: (await contents(good.url)).Sample, theirs: ["(1)"] });
  const [kept] = readdirSync(join(target.dataDir, "backups"));
  await target.restore(join(target.dataDir, "backups", kept), { replace: true });
  expect([await contents(target.url), readKey(target.dataDir)]).toEqual([before, key]);
});

test("a restore that fails after dropping the tables leaves the data and the key as they were", async () => {
  const target = await seeded();
  await sql(target.url, 'CREATE TABLE theirs (role "Role")');
  const [before, key] = [await contents(target.url), readKey(target.dataDir)];
  await expect(target.restore(good.file, { replace: true })).rejects.toThrow(/as it was.*depend/);
  expect([await contents(target.url), readKey(target.dataDir)]).toEqual([before, key]);
});

test("a console on another machine stops a restore", async () => {
  const target = await seeded();
  const db = openDatabase(target.url);
  await db.user.count();
  await expect(target.restore(good.file, { replace: true })).rejects.toThrow(/A console is connected/);
  await db.$disconnect();
});

test("an older backup is migrated at the next start, and a newer one is refused", async () => {
  const [older, newer, target] = [await site(), await site(), await seeded()];
  const [first, ...later] = readMigrations();
  await migrate(older.url, [first]);
  await sql(older.url, `INSERT INTO "Node" (app, name, url) VALUES ('shop', 'old', 'old')`);
  await older.backup();
  await target.restore(older.file, { replace: true });
  expect(await migrate(target.url)).toEqual(later.map(({ name }) => name));
  expect(await sql(target.url, 'SELECT name FROM "Node"')).toEqual([{ name: "old" }]);

  const future = [first, ...later, { name: "9_future", sql: "SELECT 1", checksum: "9" }];
  await migrate(newer.url, future);
  await withConnection(newer.url, (client) => backUp(client, newer.file, future, {}));
  await expect(target.restore(newer.file, { replace: true })).rejects.toThrow(/newer release.*9_future/);
});

describe("a file that cannot be trusted is refused before anything is touched", () => {
  const edited = (edit) => (bytes) => gzipSync(edit(gunzipSync(bytes).toString()));
  test.each([
    ["empty", () => "", /cut short/],
    ["cut short", (bytes) => bytes.subarray(0, -20), /damaged: it is cut short/],
    [
      "with a wrong byte",
      (bytes) => bytes.fill(bytes.at(-6) ^ 1, bytes.length - 6, bytes.length - 5),
      /does not decompress/,
    ],
    ["edited", edited((text) => text.replace("ops@", "eve@")), /damaged: its checksum/],
    ["without its last line", edited((text) => text.replace(/.*\n$/, "")), /cut short/],
    ["twice over", (bytes) => Buffer.concat([bytes, bytes]), /has extra data after its end/],
    ["in a later format", edited((text) => text.replace('"version":1', '"version":2')), /newer release.*format 2/],
    ["unpacked", (bytes) => gunzipSync(bytes), /not a backup.*still compressed/],
    ["of something else", () => gzipSync("-- PostgreSQL database dump"), /not a backup/],
  ])("%s", async (_, spoil, cause) => {
    const directory = scratchDirectory(suite);
    const [file, dataDir] = [join(directory, "spoilt.gz"), join(directory, "data")];
    writeFileSync(file, spoil(readFileSync(good.file)));
    const settings = readSettings({ BEANDECK_DATA_DIR: dataDir });
    await expect(within((lifetime) => restoreBackup(settings, lifetime, file, {}))).rejects.toThrow(cause);
    expect(existsSync(dataDir)).toBe(false);
  });
});

test("a key that is left out, or is BEANDECK_SECRET, is not in the file and is asked for", async () => {
  const secret = { BEANDECK_SECRET: "s".repeat(32) };
  const [bare, managed, target] = [await seeded(), await seeded(secret), await site()];
  await bare.backup({ withoutKey: true });
  await managed.backup();
  for (const { file } of [bare, managed]) {
    expect(gunzipSync(readFileSync(file)).toString()).not.toMatch(/key of|s{32}/);
    await expect(target.restore(file)).rejects.toThrow(/made under another key/);
  }
  await (await site(secret)).restore(managed.file);
  await target.restore(bare.file, { withoutKey: true });
  await expect((await site(secret)).restore(good.file)).rejects.toThrow(/Unset BEANDECK_SECRET/);
});

test("a reset sets a new password, ends the sessions, and is audited without it", async () => {
  const { url } = await seeded();
  await expect(resetPassword(url, "nobody@example.test")).rejects.toThrow(/The admins who do: ops@example.test/);
  const password = await resetPassword(url, "ops@example.test");
  const [{ hash }] = await sql(url, 'SELECT password AS hash FROM "Account"');
  expect(await verifyPassword({ hash, password })).toBe(true);
  const { Session, AuditRow } = await contents(url);
  expect(Session).toEqual([]);
  expect(AuditRow).toEqual([expect.stringContaining("Reset the password of ops@"), expect.stringContaining("applied")]);
  expect(AuditRow.join()).not.toContain(password);
});
