import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { withConnection } from "../database/connect";
import { migrate } from "../database/migrate";
import { startThrowawayPostgres } from "../database/throwaway";
import { writeKey } from "../serve/secret-key";
import { readSettings } from "../serve/settings";
import { Lifetime } from "../system/lifetime";
import { scratchDirectory } from "../system/scratch";
import { restoreBackup, takeBackup } from "./tasks";

export const SEED = String.raw`
  INSERT INTO "User" (id, name, email, role, apps, "updatedAt")
    VALUES ('u', E'tab\t line\n \\N \u2028 "é" 😀', 'ops@example.test', 'admin', '{"a,b",NULL,"NULL",""}', now());
  INSERT INTO "Account" (id, "accountId", "providerId", password, "userId", "updatedAt")
    VALUES ('a', 'u', 'credential', 'old', 'u', now());
  INSERT INTO "Session" (id, token, "expiresAt", "updatedAt", "userId") VALUES ('s', 't', now(), now(), 'u');
  INSERT INTO "Node" (app, name, url, "user") VALUES ('shop', 'one', 'one', ''), ('shop', 'gone', 'gone', NULL);
  DELETE FROM "Node" WHERE name = 'gone';
  INSERT INTO "NodeState" ("nodeId", readings) VALUES (1, '\x005c0aff');
  INSERT INTO "Silence" (id, labels, reason, by, until) VALUES ('s', '{"z": "\u0000",  "a": 9007199254740993}', '', '', now());
  INSERT INTO "Sample" SELECT 1, 0, now() + n * interval '1 ms', 1, 1, float4send(random()::real) || float4send('NaN')
    FROM generate_series(1, 1001) n`;

export const suite = new Lifetime();
let postgres;
let databases = 0;

export async function within(work) {
  const lifetime = new Lifetime();
  return work(lifetime).finally(() => lifetime.end());
}

export const sql = (url, text) => withConnection(url, async (client) => (await client.query(text)).rows);

/** A console's data directory with an external database, whose owner is no superuser. */
export async function site(env = {}) {
  const url = await postgres.database(`site${++databases}`, "password");
  const dataDir = scratchDirectory(suite);
  const settings = readSettings({ DATABASE_URL: url, BEANDECK_DATA_DIR: dataDir, ...env });
  const file = join(dataDir, "backup.gz");
  return {
    url,
    dataDir,
    settings,
    file,
    backup: (options = {}) => within((lifetime) => takeBackup(settings, lifetime, file, options)),
    restore: (from, options = {}) => within((lifetime) => restoreBackup(settings, lifetime, from, options)),
  };
}

export async function seeded(env = {}) {
  const made = await site(env);
  await migrate(made.url);
  await sql(made.url, SEED);
  writeKey(made.dataDir, `key of ${made.url}`);
  return made;
}

/** Every row, sequence and constraint, read without the code under test. */
export function contents(url) {
  return withConnection(url, async (client) => {
    await client.query("SET DateStyle = ISO; SET TimeZone = UTC; SET extra_float_digits = 3");
    const rows = async (text) => (await client.query({ text, rowMode: "array" })).rows.map(String).sort();
    const all = {
      sequences: await rows("SELECT sequencename, last_value FROM pg_sequences"),
      constraints: await rows("SELECT conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace"),
    };
    for (const table of await rows("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")) {
      all[table] = await rows(
        `SELECT ${table === "_prisma_migrations" ? "migration_name" : "t::text"} FROM "${table}" t`,
      );
    }
    return all;
  });
}

beforeAll(async () => {
  postgres = await startThrowawayPostgres(suite);
}, 120_000);
afterAll(() => suite.end());
