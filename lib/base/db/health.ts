import type { Database } from "./client";

const NO_ROOM = "The console's database has no room left on its disk, so nothing can be polled or changed.";

/** Only PostgreSQL's code is looked at, since its words can quote a query. */
const WRITE_REFUSALS: Record<string, string> = {
  "25006": "The console's database is read-only, so nothing can be polled or changed.",
  "53100": NO_ROOM,
};

const UNREACHABLE = "The console cannot reach its database.";

/** What is wrong with the database, in words for any user; undefined if it takes a write. */
export async function databaseProblem(db: Database): Promise<string | undefined> {
  try {
    await db.$executeRaw`UPDATE "Replica" SET id = id WHERE false`;
    await requireRoom(db);
    return undefined;
  } catch (error) {
    return refusalIn(error) ?? UNREACHABLE;
  }
}

/**
 * Throws if the database's disk is full. Updating a row would not show that, as it reuses the room of old versions.
 * These rows overflow their memory into a temporary file of about 100 kB, which needs no privilege and leaves nothing.
 */
export async function requireRoom(db: Database): Promise<void> {
  try {
    await db.$transaction([
      db.$executeRaw`SET LOCAL work_mem = '64kB'`,
      db.$executeRaw`SELECT count(*) FROM generate_series(1, 8000)`,
    ]);
  } catch (error) {
    // A server may forbid temporary files, which says nothing about its disk.
    if (refusalIn(error) === NO_ROOM) throw error;
  }
}

/** The same as `databaseProblem`, after this error: a full disk shows only when a write fails. */
export async function databaseProblemBehind(db: Database, error: unknown): Promise<string | undefined> {
  return refusalIn(error) ?? databaseProblem(db);
}

function refusalIn(error: unknown): string | undefined {
  const { meta, cause } = error as { meta?: { driverAdapterError?: { cause?: unknown } }; cause?: unknown };
  const { originalCode = "" } = (meta?.driverAdapterError?.cause ?? cause ?? {}) as { originalCode?: string };
  return WRITE_REFUSALS[originalCode];
}
