import { randomUUID } from "node:crypto";
import { userInfo } from "node:os";
import type pg from "pg";
import { CONSOLE } from "../../lib/core/actions/console-change";
import { intentRow, resultRow } from "../../lib/core/audit/write";
import { withConnection } from "../database/connect";
import { appliedMigrations, readMigrations } from "../database/migrate";
import { Failure } from "../system/failure";
import { generateSecret } from "../system/files";

/** Gives a user a new password and ends their sessions. It is plain SQL because the command has no Prisma client. */
export async function resetPassword(url: string, email: string): Promise<string> {
  const { hashPassword } = await import("better-auth/crypto");
  const password = generateSecret(15);
  const hash = await hashPassword(password);
  await withConnection(url, async (client) => {
    const migrations = readMigrations();
    if ((await appliedMigrations(client, migrations)).length < migrations.length) {
      throw new Failure("This release has not run on the database yet. Start the console once, then try again.");
    }
    await client.query("BEGIN");
    const { rows } = await client.query<{ userId: string }>(
      `UPDATE "Account" SET password = $1, "updatedAt" = now() FROM "User"
       WHERE "User".id = "userId" AND email = $2 AND NOT sso AND password IS NOT NULL RETURNING "userId"`,
      [hash, email],
    );
    if (!rows[0]) throw await noSuchAccount(client, email);
    await client.query('DELETE FROM "Session" WHERE "userId" = $1', [rows[0].userId]);
    await audit(client, `Reset the password of ${email}`);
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

async function audit(client: pg.Client, title: string): Promise<void> {
  const entry = { actionId: randomUUID(), app: null, kind: "user.password" };
  const actor = `${systemUser()} (command line)`;
  for (const row of [
    intentRow(entry, { actor, title, reason: undefined, input: {}, nodes: [CONSOLE], changesNothing: false }),
    resultRow(entry, "outcome", { node: CONSOLE, outcome: "applied" }),
  ]) {
    const columns = Object.keys(row).map((name) => client.escapeIdentifier(name));
    await client.query(
      `INSERT INTO "AuditRow" (${columns}) SELECT ${columns} FROM json_populate_record(NULL::"AuditRow", $1)`,
      [JSON.stringify(row)],
    );
  }
}

function systemUser(): string {
  try {
    return process.env.SUDO_USER || userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `user ${process.getuid?.()}`;
  }
}
