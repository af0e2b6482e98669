import { PrismaPg } from "@prisma/adapter-pg";
import { log } from "@/lib/base/log";
import { Connections } from "./connections";
import { Prisma, PrismaClient } from "./generated/client";

export type Database = PrismaClient & {
  /**
   * As `$queryRaw`, but past Prisma, which would copy every parameter into JSON and back. It is for the few that carry
   * every poll.
   */
  direct<Row extends object>(parts: TemplateStringsArray, ...values: unknown[]): Promise<Row[]>;
};
export type Transaction = Prisma.TransactionClient;

export function openDatabase(url: string): Database {
  // On a busy console, a long wait for a free connection is no fault of the database's.
  const pool = new Connections(url, { asConsole: true }).pool({ waitMs: 60_000, connectMs: 5_000 });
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
