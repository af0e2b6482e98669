import type pg from "pg";
import type { Migration } from "../database/migrate";

export interface Table {
  name: string;
  columns: { name: string; type: string }[];
}

/** What the migrations have named. A database may hold other people's tables too, which are none of our business. */
function namesIn(migrations: Migration[]): string[] {
  const naming = /(?:CREATE TABLE|CREATE TYPE|RENAME TO) "([^"]+)"/g;
  return migrations.flatMap(({ sql }) => [...sql.matchAll(naming)].flatMap(([, name]) => name ?? []));
}

const IN_SCHEMA = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())";
const OWN_TABLES = `SELECT oid FROM pg_class WHERE relkind = 'r' AND relnamespace = ${IN_SCHEMA} AND relname = ANY($1)`;

async function ask<Row extends object>(client: pg.Client, migrations: Migration[], sql: string): Promise<Row[]> {
  return (await client.query<Row>(sql, [namesIn(migrations)])).rows;
}

export function tablesOf(client: pg.Client, migrations: Migration[]): Promise<Table[]> {
  return ask(
    client,
    migrations,
    `SELECT relname AS name,
       json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped
     WHERE pg_class.oid IN (${OWN_TABLES}) GROUP BY relname ORDER BY relname`,
  );
}

export function enumsOf(client: pg.Client, migrations: Migration[]): Promise<{ name: string }[]> {
  return ask(
    client,
    migrations,
    `SELECT typname AS name FROM pg_type WHERE typtype = 'e' AND typnamespace = ${IN_SCHEMA} AND typname = ANY($1)`,
  );
}

/** The sequences behind the tables' ids that have been used, with the last value of each. */
export function sequencesOf(client: pg.Client, migrations: Migration[]): Promise<{ name: string; value: string }[]> {
  return ask(
    client,
    migrations,
    `SELECT sequencename AS name, last_value::text AS value
     FROM pg_depend JOIN pg_class ON pg_class.oid = objid AND classid = 'pg_class'::regclass
       JOIN pg_sequences ON schemaname = current_schema() AND sequencename = relname
     WHERE refobjid IN (${OWN_TABLES}) AND last_value IS NOT NULL ORDER BY 1`,
  );
}

/** For each foreign key, the statement that drops it and the one that brings it back. */
export function foreignKeysOf(client: pg.Client, migrations: Migration[]): Promise<{ drop: string; add: string }[]> {
  return ask(
    client,
    migrations,
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
     FROM pg_constraint WHERE contype = 'f' AND conrelid IN (${OWN_TABLES})`,
  );
}
