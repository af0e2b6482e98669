import type { Database } from "@/lib/base/db/client";

/** better-auth deletes an expired session only when its browser comes back. The same goes for an abandoned single sign-on. */
export async function pruneSessions(db: Database): Promise<void> {
  const where = { expiresAt: { lt: new Date() } };
  await db.session.deleteMany({ where });
  await db.verification.deleteMany({ where });
}
