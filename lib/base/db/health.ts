import type { Database } from "./client";

/** Only PostgreSQL's code is looked at, since its words can quote a query. */
const WRITE_REFUSALS: Record<string, string> = {
  "25006": "The console's database is read-only, so nothing can be polled or changed.",
  "53100": "The console's database has no room left on its disk, so nothing can be polled or changed.",
};

const UNREACHABLE = "The console cannot reach its database.";

/** What is wrong with the database, in words for any user; undefined if it takes a write. */
export async function databaseProblem(db: Database): Promise<string | undefined> {
  try {
    await db.$executeRaw`UPDATE "Replica" SET id = id WHERE false`;
    return undefined;
  } catch (error) {
    return refusalIn(error) ?? UNREACHABLE;
  }
}

/** The same, after this error: a full disk shows only when a write fails. */
export async function databaseProblemBehind(db: Database, error: unknown): Promise<string | undefined> {
  return refusalIn(error) ?? databaseProblem(db);
}

function refusalIn(error: unknown): string | undefined {
  const { meta, cause } = error as { meta?: { driverAdapterError?: { cause?: unknown } }; cause?: unknown };
  const { originalCode = "" } = (meta?.driverAdapterError?.cause ?? cause ?? {}) as { originalCode?: string };
  return WRITE_REFUSALS[originalCode];
}
