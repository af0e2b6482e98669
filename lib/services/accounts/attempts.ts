import { createHash } from "node:crypto";
import type { Database } from "@/lib/base/db/client";

const MAX_ATTEMPTS = 10;
const WINDOW_SECONDS = 60;

export const TOO_MANY_ATTEMPTS = "Too many wrong passwords for this account. Wait a minute.";

/**
 * Counts a try at an account's password before it is checked, and says whether it may go on. By account and in the
 * database, so that neither many addresses nor many consoles give more tries. One that does not exist counts alike.
 */
export async function mayAttempt(db: Database, email: string): Promise<boolean> {
  const [{ count }] = await db.$queryRaw<[{ count: number }]>`
    INSERT INTO "PasswordAttempts" AS known (account, count, until)
    VALUES (${accountOf(email)}, 1, now() + make_interval(secs => ${WINDOW_SECONDS}))
    ON CONFLICT (account) DO UPDATE SET
      count = CASE WHEN known.until > now() THEN known.count + 1 ELSE 1 END,
      until = CASE WHEN known.until > now() THEN known.until ELSE excluded.until END
    RETURNING count`;
  return count <= MAX_ATTEMPTS;
}

export async function forgetAttempts(db: Database, email: string): Promise<void> {
  await db.passwordAttempts.deleteMany({ where: { account: accountOf(email) } });
}

export async function pruneAttempts(db: Database): Promise<void> {
  await db.$executeRaw`DELETE FROM "PasswordAttempts" WHERE until < now()`;
}

/** Hashed, because people type their password into that field. */
function accountOf(email: string): string {
  return createHash("sha256").update(email.trim().toLowerCase()).digest("hex");
}
