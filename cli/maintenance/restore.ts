import type pg from "pg";
import { CONSOLE_CONNECTION } from "../../lib/base/db/connections";
import {
  appliedMigrations,
  applyMigration,
  CREATE_HISTORY,
  MIGRATION_LOCK,
  type Migration,
  requirePublicSchema,
} from "../database/migrate";
import { Failure, messageOf } from "../system/failure";
import { type Batch, type Header, readBackup } from "./backup-file";
import { enumsOf, foreignKeysOf, type Table, tablesOf } from "./catalogue";

/** The migrations that make the tables which a backup's rows fit. */
export function levelOf(file: string, header: Header, known: Migration[]): Migration[] {
  return header.migrations.map(({ name, checksum }) => {
    const migration = known.find((each) => each.name === name);
    if (migration?.checksum === checksum) return migration;
    throw new Failure(
      migration
        ? `${file} is from a build of Beandeck whose migration ${name} differs from this one's.`
        : `${file} is from a newer release of Beandeck (${header.release}): it has the migration ${name}, ` +
            "which this release lacks. Upgrade to restore it.",
    );
  });
}

/** Keeps consoles from starting for as long as the connection lasts, and says whether there is data to replace. */
export async function claimDatabase(client: pg.Client, known: Migration[]): Promise<boolean> {
  await client.query("SELECT pg_advisory_lock($1)", [MIGRATION_LOCK]);
  const consoles = await client.query(
    "SELECT FROM pg_stat_activity WHERE datname = current_database() AND starts_with(application_name, $1)",
    [CONSOLE_CONNECTION],
  );
  if (consoles.rowCount) throw new Failure(`A console is connected to ${client.database}. Stop every one first.`);
  await requirePublicSchema(client);
  return (await appliedMigrations(client, known)).length > 0;
}

/**
 * Replaces the console's tables with the backup's, in one transaction, and answers how many rows they hold.
 * They stay at the backup's level, from which the next start migrates them as it would after an upgrade.
 */
export async function restore(
  client: pg.Client,
  file: string,
  level: Migration[],
  known: Migration[],
): Promise<number> {
  try {
    await client.query("BEGIN");
    await dropSchema(client, await appliedMigrations(client, known));
    await client.query(CREATE_HISTORY);
    for (const migration of level) await applyMigration(client, migration);
    const count = await load(client, file, level);
    await client.query("COMMIT");
    return count;
  } catch (error) {
    // The caller's closing of the connection rolls back.
    throw new Failure(`The restore failed, and the database is as it was: ${messageOf(error)}`);
  }
}

/** Without CASCADE, so that someone's view on these tables stops the restore instead of vanishing. */
async function dropSchema(client: pg.Client, applied: Migration[]): Promise<void> {
  const listed = (objects: { name: string }[]): string =>
    objects.map(({ name }) => client.escapeIdentifier(name)).join();
  const tables = [...(await tablesOf(client, applied)), { name: "_prisma_migrations" }];
  await client.query(`DROP TABLE IF EXISTS ${listed(tables)}`);
  const enums = await enumsOf(client, applied);
  if (enums.length > 0) await client.query(`DROP TYPE ${listed(enums)}`);
}

async function load(client: pg.Client, file: string, level: Migration[]): Promise<number> {
  const tables = await tablesOf(client, level);
  // Set aside so that the tables may come in any order. Adding them back checks every row.
  const foreignKeys = await foreignKeysOf(client, level);
  for (const { drop } of foreignKeys) await client.query(drop);
  // The audit log's links come with the backup. If they were computed again, they would hide any tampering with the backup.
  const setTriggers = async (state: "DISABLE" | "ENABLE"): Promise<void> => {
    for (const { name } of tables)
      await client.query(`ALTER TABLE ${client.escapeIdentifier(name)} ${state} TRIGGER USER`);
  };
  await setTriggers("DISABLE");
  let count = 0;
  const { sequences } = await readBackup(file, async (batch) => {
    await insert(client, tables, batch);
    count += batch.rows.length;
  });
  await setTriggers("ENABLE");
  for (const { add } of foreignKeys) await client.query(add);
  for (const { name, value } of sequences) await client.query("SELECT setval(quote_ident($1), $2)", [name, value]);
  return count;
}

async function insert(client: pg.Client, tables: Table[], { table, columns, rows }: Batch): Promise<void> {
  const own = tables.find(({ name }) => name === table)?.columns;
  const values = columns.map((column, index) => {
    const type = own?.find(({ name }) => name === column)?.type;
    if (!type) throw new Failure(`The backup has a column ${table}.${column} that no migration made.`);
    return `(cells->>${index})::${type}`;
  });
  await client.query(
    `INSERT INTO ${client.escapeIdentifier(table)} (${columns.map((name) => client.escapeIdentifier(name))})
     SELECT ${values} FROM jsonb_array_elements($1) AS cells`,
    [JSON.stringify(rows)],
  );
}
