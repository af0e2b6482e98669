import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type pg from "pg";
import { serverPrograms } from "../../../cli/database/binaries";
import { withConnection } from "../../../cli/database/connect";
import { exclusiveDatabase } from "../../../cli/maintenance/database";
import { readSettings } from "../../../cli/serve/settings";
import { Lifetime } from "../../../cli/system/lifetime";
import type { Release } from "./releases";

const HOUR_MS = 3_600_000;

/** Runs the embedded database of a stopped console for as long as the work takes. */
export async function withDatabaseIn(dataDir: string, work: (client: pg.Client) => Promise<unknown>): Promise<void> {
  const lifetime = new Lifetime();
  try {
    await withConnection(await exclusiveDatabase(readSettings({ BEANDECK_DATA_DIR: dataDir }), lifetime), work);
  } finally {
    await lifetime.end();
  }
}

/** Copies the release's files. A cluster takes 40 MB, so `loadDatabase` fills a new one from a dump. */
export function copyFiles({ path }: Release, dataDir: string): void {
  cpSync(path("data-directory"), dataDir, { recursive: true, filter: (file) => !file.endsWith("cluster") });
}

/** Has the release's own major version make the cluster, whichever this machine would choose for a new one. */
export async function withReleasedPostgres(
  { path }: Release,
  dataDir: string,
  work: (client: pg.Client) => Promise<unknown>,
): Promise<void> {
  const { BEANDECK_POSTGRES: named = "" } = process.env;
  const major = Number(clusterIn(path("data-directory")).version);
  process.env.BEANDECK_POSTGRES = (await serverPrograms(join(dataDir, "postgres"), process.env, major)).folder;
  try {
    await withDatabaseIn(dataDir, work);
  } finally {
    process.env.BEANDECK_POSTGRES = named;
  }
}

export async function loadDatabase({ path }: Release, client: pg.Client): Promise<void> {
  await client.query(gunzipSync(readFileSync(path("database.sql.gz"))).toString());
  await client.query("RESET search_path");
}

/** What decides whether the release's own cluster would be found and opened. */
export function clusterIn(dataDir: string): { version: string | undefined; password: string } {
  const versionFile = join(dataDir, "postgres/cluster/PG_VERSION");
  return {
    version: existsSync(versionFile) ? readFileSync(versionFile, "utf8") : undefined,
    password: JSON.parse(readFileSync(join(dataDir, "postgres/access.json"), "utf8")).password,
  };
}

/**
 * Moves the stored times forward, so that nothing has expired however old the recording is. Whole hours keep the
 * roll-ups on their grid. The audit log stays as it is, because its chain covers the times.
 */
export async function moveToPresent(client: pg.Client, recordedAt: string): Promise<void> {
  const hours = Math.floor((Date.now() - Date.parse(recordedAt)) / HOUR_MS);
  const { rows } = await client.query<{ table: string; column: string }>(`
    SELECT quote_ident(table_name) AS table, quote_ident(column_name) AS column FROM information_schema.columns
    WHERE table_schema = 'public' AND data_type = 'timestamp with time zone' AND table_name <> 'AuditRow'`);
  for (const { table, column } of rows) {
    await client.query(`UPDATE ${table} SET ${column} = ${column} + make_interval(hours => $1)`, [hours]);
  }
}
