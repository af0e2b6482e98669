import { randomUUID } from "node:crypto";
import { userInfo } from "node:os";
import type pg from "pg";
import { CONSOLE } from "../../lib/engine/audit/console-change";
import { intentRow, resultRow } from "../../lib/engine/audit/write";

/** Records a change that a command made to the console itself, in the transaction of that change. */
export async function audit(client: pg.Client, kind: string, title: string): Promise<void> {
  const entry = { actionId: randomUUID(), app: null, kind };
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
