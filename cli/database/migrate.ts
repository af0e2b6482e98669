import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type pg from "pg";
import { inProject } from "../project";
import { Failure, messageOf } from "../system/failure";
import { withConnection } from "./connect";

export const migrationsDirectory: string = inProject("prisma", "migrations");

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

// The lock and the table are Prisma's own, so its tools read this history as theirs.
export const MIGRATION_LOCK = 72707369;
export const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** Oldest first. */
export function readMigrations(directory: string = migrationsDirectory): Migration[] {
  const names = existsSync(directory) ? readdirSync(directory).sort() : [];
  return names
    .filter((name) => existsSync(join(directory, name, "migration.sql")))
    .map((name) => {
      const sql = readFileSync(join(directory, name, "migration.sql"), "utf8");
      return { name, sql, checksum: createHash("sha256").update(sql).digest("hex") };
    });
}

/** Applies what the database lacks, without Prisma's native engine, and answers the names of what it applied. */
export function migrate(url: string, migrations: Migration[] = readMigrations()): Promise<string[]> {
  return withConnection(url, async (client) => {
    // Closing the connection releases the lock, and rolls back a migration that failed.
    await client.query("SELECT pg_advisory_lock($1)", [MIGRATION_LOCK]);
    const pending = await findPending(client, migrations);
    for (const migration of pending) {
      await client.query("BEGIN");
      await applyMigration(client, migration);
      await client.query("COMMIT");
    }
    return pending.map(({ name }) => name);
  });
}

/** Prisma names `public` in every query, while the migrations and our own SQL follow the search path. */
export async function requirePublicSchema(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ schema: string | null }>("SELECT current_schema() AS schema");
  const schema = rows[0]?.schema;
  if (schema === "public") return;
  throw new Failure(
    `The console keeps its tables in the schema public, but the search path leads to ${schema ?? "no schema"}. ` +
      "Give it a database of its own, or add options=-c%20search_path%3Dpublic to the URL.",
  );
}

async function findPending(client: pg.Client, migrations: Migration[]): Promise<Migration[]> {
  await requirePublicSchema(client);
  await client.query(CREATE_HISTORY).catch((error: unknown) => {
    throw new Failure(
      `Cannot create tables in the database: ${messageOf(error)}\nThe user must own the database, or have CREATE on its schema public.`,
    );
  });
  const applied = await appliedMigrations(client, migrations);
  return migrations.filter((migration) => !applied.includes(migration));
}

/** Those of `migrations` that the database has run. One that has run any other is refused. */
export async function appliedMigrations(client: pg.Client, migrations: Migration[]): Promise<Migration[]> {
  const history = await client.query("SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL");
  if (!history.rowCount) return [];
  const { rows: applied } = await client.query<{ name: string; checksum: string }>(
    "SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL",
  );
  for (const { name, checksum } of applied) {
    const known = migrations.find((migration) => migration.name === name);
    if (!known) {
      throw new Failure(
        `The database is from a newer release of Beandeck, or from another program: it has the migration ${name}, ` +
          "which this release lacks. Upgrade Beandeck, or use another database.",
      );
    }
    if (known.checksum !== checksum) throw new Failure(`The migration ${name} was edited after this database ran it.`);
  }
  return migrations.filter((migration) => applied.some(({ name }) => name === migration.name));
}

export async function requireMigrated(client: pg.Client): Promise<void> {
  const migrations = readMigrations();
  if ((await appliedMigrations(client, migrations)).length < migrations.length) {
    throw new Failure("This release has not run on the database yet. Start the console once, then try again.");
  }
}

/** The caller holds the lock and a transaction. */
export async function applyMigration(client: pg.Client, { name, sql, checksum }: Migration): Promise<void> {
  await client.query(sql).catch((error: unknown) => {
    throw new Failure(`The migration ${name} failed and was rolled back: ${messageOf(error)}`);
  });
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), checksum, name],
  );
}
