import { createHmac } from "node:crypto";
import type pg from "pg";
import { appliedMigrations, MIGRATION_LOCK, type Migration } from "../database/migrate";
import { projectVersion } from "../project";
import { Failure } from "../system/failure";
import { type Batch, FORMAT, type Header, writeBackup } from "./backup-file";
import { sequencesOf, type Table, tablesOf } from "./catalogue";

/** Few, because one row of history or of a node's state can run to tens of kilobytes. */
const BATCH_ROWS = 200;

export type KeyRecord = Pick<Header, "key" | "keyId">;

export function keyIdOf(key: string): string {
  return createHmac("sha256", key).update("beandeck key id").digest("hex").slice(0, 16);
}

/** Writes one snapshot of the console's tables, and answers how many rows it holds. A console may run meanwhile. */
export async function backUp(client: pg.Client, file: string, known: Migration[], key: KeyRecord): Promise<number> {
  // Before the snapshot is taken, so that it never falls between two migrations. It lasts as long as the connection.
  await client.query("SELECT pg_advisory_lock_shared($1)", [MIGRATION_LOCK]);
  await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  // The text of a value must not depend on how the server is set up.
  await client.query("SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL extra_float_digits = 3");
  const migrations = await appliedMigrations(client, known);
  if (migrations.length === 0) throw new Failure(`The database ${client.database} holds no data of Beandeck's.`);
  const tables = await tablesOf(client, migrations);
  const header: Header = {
    ...FORMAT,
    release: projectVersion(),
    takenAt: new Date().toISOString(),
    migrations: migrations.map(({ name, checksum }) => ({ name, checksum })),
    // Sequences stand outside the snapshot. Read after it began, none is behind an id in it.
    sequences: await sequencesOf(client, migrations),
    ...key,
  };

  let count = 0;
  async function* batches(): AsyncGenerator<Batch> {
    for (const table of tables) {
      for await (const batch of batchesOf(client, table)) {
        count += batch.rows.length;
        yield batch;
      }
    }
  }
  await writeBackup(file, header, batches());
  await client.query("COMMIT");
  return count;
}

async function* batchesOf(client: pg.Client, table: Table): AsyncGenerator<Batch> {
  const columns = table.columns.map(({ name }) => name);
  const texts = columns.map((name) => `${client.escapeIdentifier(name)}::text`);
  await client.query(
    `DECLARE batches NO SCROLL CURSOR FOR SELECT ${texts} FROM ${client.escapeIdentifier(table.name)}`,
  );
  for (;;) {
    const { rows } = await client.query<(string | null)[]>({ text: `FETCH ${BATCH_ROWS} batches`, rowMode: "array" });
    if (rows.length === 0) break;
    yield { table: table.name, columns, rows };
  }
  await client.query("CLOSE batches");
}
