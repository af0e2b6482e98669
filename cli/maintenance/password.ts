import type pg from "pg";
import { withConnection } from "../database/connect";
import { requireMigrated } from "../database/migrate";
import { Failure } from "../system/failure";
import { generateSecret } from "../system/files";
import { audit } from "./audit-entry";

/** Gives a user a new password and ends their sessions. It is plain SQL because the command has no Prisma client. */
export async function resetPassword(url: string, email: string): Promise<string> {
  const { hashPassword } = await import("better-auth/crypto");
  const password = generateSecret(15);
  const hash = await hashPassword(password);
  await withConnection(url, async (client) => {
    await requireMigrated(client);
    await client.query("BEGIN");
    const { rows } = await client.query<{ userId: string }>(
      `UPDATE "Account" SET password = $1, "updatedAt" = now() FROM "User"
       WHERE "User".id = "userId" AND email = $2 AND NOT sso AND password IS NOT NULL RETURNING "userId"`,
      [hash, email],
    );
    if (!rows[0]) throw await noSuchAccount(client, email);
    await client.query('DELETE FROM "Session" WHERE "userId" = $1', [rows[0].userId]);
    await audit(client, "user.password", `Reset the password of ${email}`);
    await client.query("COMMIT");
  });
  return password;
}

async function noSuchAccount(client: pg.Client, email: string): Promise<Failure> {
  const { rows } = await client.query<{ email: string }>(
    `SELECT email FROM "User" WHERE role = 'admin' AND NOT sso ORDER BY email`,
  );
  const admins = rows.map((admin) => admin.email).join(", ") || "none";
  return new Failure(`No user ${email} signs in with a password. The admins who do: ${admins}.`);
}
