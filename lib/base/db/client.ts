import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { log } from "@/lib/base/log";
import { CONSOLE_CONNECTION } from "./connection-name";
import { Prisma, PrismaClient } from "./generated/client";

export type Database = PrismaClient & {
  /**
   * As `$queryRaw`, but past Prisma, which would copy every parameter into JSON and back. It is for the few that carry
   * every poll.
   */
  direct<Row extends object>(parts: TemplateStringsArray, ...values: unknown[]): Promise<Row[]>;
};
export type Transaction = Prisma.TransactionClient;

/** Gives up on a server that does not answer long before the pool would. */
class PromptClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, connectionTimeoutMillis: 5_000 });
  }
}

export function openDatabase(connectionString: string): Database {
  const pool = new pg.Pool({
    connectionString,
    // How long a query may wait for a free connection, which on a busy console is no fault of the database's.
    connectionTimeoutMillis: 60_000,
    Client: PromptClient,
    // The adapter exchanges times without a zone, so the session's must be UTC whatever the server's is.
    options: "-c TimeZone=UTC",
    application_name: CONSOLE_CONNECTION,
  });
  pool.on("error", (error) => log.warn({ cause: error.message }, "An idle database connection failed"));
  const prisma = new PrismaClient({
    // Prisma's 5 and 2 seconds are used up by a busy machine alone, and an outcome that is not recorded is worse than a late one.
    transactionOptions: { timeout: 60_000, maxWait: 30_000 },
    adapter: new PrismaPg(pool, { disposeExternalPool: true }),
  });
  const direct: Database["direct"] = async (parts, ...given) => {
    const { text, values } = Prisma.sql(parts, ...given);
    return (await pool.query(text, values)).rows;
  };
  return Object.assign(prisma, { direct });
}
