import { PrismaPg } from "@prisma/adapter-pg";
import { log } from "../lifecycle/log";
import { CONSOLE_CONNECTION } from "./connection-name";
import { type Prisma, PrismaClient } from "./generated/client";

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

export function openDatabase(connectionString: string): Database {
  const adapter = new PrismaPg(
    // The adapter exchanges times without a zone, so the session's must be UTC whatever the server's is.
    {
      connectionString,
      connectionTimeoutMillis: 5_000,
      options: "-c TimeZone=UTC",
      application_name: CONSOLE_CONNECTION,
    },
    { onPoolError: (error) => log.warn({ cause: error.message }, "An idle database connection failed") },
  );
  return new PrismaClient({
    // Prisma's 5 and 2 seconds are used up by a busy machine alone, and an outcome that is not recorded is worse than a late one.
    transactionOptions: { timeout: 60_000, maxWait: 30_000 },
    adapter,
  });
}
