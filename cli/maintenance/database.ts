import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { embeddedUrl, startEmbeddedPostgres } from "../database/embedded";
import type { Settings } from "../serve/settings";
import { Failure } from "../system/failure";
import { requireWritable } from "../system/files";
import type { Lifetime } from "../system/lifetime";
import { holdLock } from "../system/lock";
import { Supervisor } from "../system/supervisor";

const DATABASE = "beandeck";

class Running extends Failure {}

/** The URL of the console's database, whether the console runs or not. */
export async function sharedDatabase(settings: Settings, lifetime: Lifetime): Promise<string> {
  const { dataDir, databaseUrl } = settings;
  if (databaseUrl) return databaseUrl;
  const url = embeddedUrl(dataDir, DATABASE);
  if (!url) {
    throw new Failure(`There is no database in ${dataDir}. Set BEANDECK_DATA_DIR or DATABASE_URL as for the console.`);
  }
  return exclusiveDatabase(settings, lifetime).catch((error: unknown) => {
    if (error instanceof Running) return url;
    throw error;
  });
}

/** The same, but no console runs on the data directory until the lifetime ends. An embedded database may be new. */
export async function exclusiveDatabase({ dataDir, databaseUrl }: Settings, lifetime: Lifetime): Promise<string> {
  requireOwner(dataDir);
  requireWritable(dataDir, "the data directory", "BEANDECK_DATA_DIR");
  await holdLock(join(dataDir, "lock"), lifetime, (pid) => {
    throw new Running(`Beandeck is running on ${dataDir} (pid ${pid}). Stop it first.`);
  });
  if (databaseUrl) return databaseUrl;
  const supervisor = await Supervisor.takeOver(join(dataDir, "processes"), lifetime);
  // The lock cannot see into another container, and two servers on one cluster would destroy it.
  if (existsSync(join(dataDir, "postgres", "cluster", "postmaster.pid"))) {
    throw new Failure(
      `The database in ${dataDir} is running in another container, or was not shut down. ` +
        "Run this command in that container, or start and stop the console once.",
    );
  }
  return (await startEmbeddedPostgres(dataDir, supervisor)).database(DATABASE);
}

/** Root would leave files there that the console's own user cannot read. */
function requireOwner(dataDir: string): void {
  const owner = statSync(dataDir, { throwIfNoEntry: false })?.uid;
  if (owner && process.getuid?.() === 0) {
    throw new Failure(`${dataDir} belongs to user ${owner}. Run this command as that user, not as root.`);
  }
}
