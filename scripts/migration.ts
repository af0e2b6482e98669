import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { migrationsDirectory, readMigrations } from "../cli/database/migrate";
import { startThrowawayPostgres } from "../cli/database/throwaway";
import { Failure, messageOf } from "../cli/system/failure";
import { type Lifetime, runTask } from "../cli/system/lifetime";
import { diffSchemas, schemaFile } from "./schema/diff";

/** Each migration keeps the schema it leads to, because the WebAssembly engine can compare only schemas. */
const SNAPSHOT = "schema.snapshot";

export function main(): Promise<never> {
  return runTask((lifetime) => writeMigration(process.argv.slice(2), lifetime));
}

async function writeMigration([name, ...rest]: string[], lifetime: Lifetime): Promise<void> {
  if (!name || rest.length > 0 || !/^[a-z0-9_]+$/.test(name)) {
    throw new Failure("Give one name of small letters, digits and underscores: npm run migration -- add_alerts");
  }
  const latest = readMigrations().at(-1);
  const previous = latest && (await readFile(join(migrationsDirectory, latest.name, SNAPSHOT), "utf8"));
  const schema = await readFile(schemaFile, "utf8");

  const postgres = await startThrowawayPostgres(lifetime);
  const sql = await diffSchemas(previous, schema, await postgres.database("scratch")).catch((error: unknown) => {
    throw new Failure(`The schema cannot be read: ${messageOf(error)}`);
  });
  if (!sql) throw new Failure("The schema needs no change to the database since the last migration.");

  const timestamp = new Date().toISOString().replace(/\D/g, "").slice(0, 14);
  const directory = join(migrationsDirectory, `${timestamp}_${name}`);
  await mkdir(directory, { recursive: true });
  await writeFile(join(directory, SNAPSHOT), schema);
  await writeFile(join(directory, "migration.sql"), sql);
  console.log(`Wrote ${join(directory, "migration.sql")}`);
}
