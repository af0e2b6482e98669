import { afterAll, beforeAll, expect, test } from "vitest";
import { withConnection } from "./connect";
import { type Migration, migrate } from "./migrate";
import { startThrowawayPostgres, type ThrowawayPostgres } from "./throwaway";

let postgres: ThrowawayPostgres;
beforeAll(async () => {
  postgres = await startThrowawayPostgres();
}, 120_000);
afterAll(() => postgres.stop());

const migration = (name: string, sql: string): Migration => ({ name, sql, checksum: `of ${sql}`.slice(0, 64) });
const first = migration("1_first", "CREATE TABLE first (id int)");
const second = migration("2_second", "CREATE TABLE second (id int)");

test("applies each migration once, even when two consoles start together", async () => {
  const url = await postgres.database("together");
  const applied = await Promise.all([migrate(url, [first]), migrate(url, [first])]);
  expect(applied.flat()).toEqual(["1_first"]);
  expect(await migrate(url, [first, second])).toEqual(["2_second"]);
});

test("leaves nothing of a migration that fails", async () => {
  const url = await postgres.database("failing");
  const broken = migration("2_second", "CREATE TABLE second (id int); SELECT 1 / 0");
  await expect(migrate(url, [first, broken])).rejects.toThrow(/2_second failed.*division by zero/);
  expect(await migrate(url, [first, second])).toEqual(["2_second"]);
});

test("refuses a database from a newer release, and a migration that was edited", async () => {
  const url = await postgres.database("newer");
  await migrate(url, [first, second]);
  await expect(migrate(url, [first])).rejects.toThrow(/newer release.*2_second/);
  await expect(migrate(url, [first, migration("2_second", "SELECT 1")])).rejects.toThrow(/2_second was edited/);
});

test("names the place and the cause of a failed connection, but not the password", async () => {
  const url = new URL(await postgres.database("guarded"));
  url.password = "not-the-secret";
  const message = await withConnection(url.href, async () => "connected").catch((error: Error) => error.message);
  expect(message).toContain(`${url.host}/guarded: password authentication failed`);
  expect(message).not.toContain("not-the-secret");
});
