import { describe, expect, test } from "vitest";
import { withConnection } from "../database/connect";
import { migrate, readMigrations } from "../database/migrate";
import { verifyAudit } from "./audit-chain";
import { audit } from "./audit-entry";
import { contents, SEED, seeded, site, sql } from "./sites.fixture";

test.each(
  readMigrations()
    .slice(0, -1)
    .map(({ name }, index) => [name, index + 1]),
)("a database that stops at %s opens whole, with its audit log chained", async (_, count) => {
  const { url } = await site();
  await migrate(url, readMigrations().slice(0, count));
  await sql(url, SEED);
  await addAuditEntries(url);
  // Timers move into another table, which lib/services/desired-settings/migration.test.ts covers.
  const { _prisma_migrations, TimedRevert, constraints, sequences, ...before } = await contents(url);
  await migrate(url);
  expect(await contents(url)).toMatchObject({
    ...before,
    // Nodes gain empty columns, and samples outlast their node.
    Node: before.Node.map((row) => expect.stringContaining(row.slice(0, -1))),
    NodeState: before.NodeState.map((row) => expect.stringContaining(row.slice(0, -1))),
    constraints: expect.arrayContaining(constraints.filter((name) => !/^TimedRevert_|^Sample_nodeId_fkey$/.test(name))),
    sequences: expect.arrayContaining(sequences),
  });
  expect(await verify(url)).toContain("The audit log is intact: 6 rows.");
});

const verify = (url, head?) => withConnection(url, (client) => verifyAudit(client, head));

function addAuditEntries(url) {
  const add = (title) => withConnection(url, (client) => audit(client, "user.update", title));
  return Promise.all(["one", 'tw"o\n😀', "three"].map(add));
}

describe("the audit log", () => {
  async function audited() {
    const made = await seeded();
    await addAuditEntries(made.url);
    const head = (await verify(made.url))[1].split(/ +/)[1];
    const unguard = 'ALTER TABLE "AuditRow" DISABLE TRIGGER USER; ALTER TABLE "AuditLink" DISABLE TRIGGER USER';
    return { ...made, head, tamper: (statement) => sql(made.url, `${unguard}; ${statement}`) };
  }

  test("refuses every change but an addition, and keeps its head through a restore", async () => {
    const { url, head, backup, file } = await audited();
    for (const statement of ['UPDATE "AuditRow" SET kind = kind', 'DELETE FROM "AuditRow"', 'TRUNCATE "AuditLink"']) {
      await expect(sql(url, statement)).rejects.toThrow("append-only");
    }
    await backup();
    const target = await site();
    await target.restore(file);
    await addAuditEntries(target.url);
    expect(await verify(target.url, head)).toContain("The audit log is intact: 12 rows.");
  });

  test.each([
    ["an edited row", `UPDATE "AuditRow" SET data = '{}' WHERE id = 3`, /Row 3 has been edited/],
    ["a row moved in time", `UPDATE "AuditRow" SET at = at - interval '1 ms' WHERE id = 2`, /Row 2 has been edited/],
    ["a removed row", 'DELETE FROM "AuditRow" WHERE id = 4', /Row 4 has been removed/],
    ["a row removed with its link", withoutLink(3), /the row before it removed with its link/],
    [
      "a row slipped in",
      `INSERT INTO "AuditRow" ("actionId", phase, kind, data) VALUES (gen_random_uuid(), 'intent', '', '{}')`,
      /Row 7 is not in the chain/,
    ],
    ["a removed end", withoutLink(6), /does not pass through that head/],
  ])("shows %s", async (_, statement, fault) => {
    const { url, head, tamper } = await audited();
    await tamper(statement);
    await expect(verify(url, head)).rejects.toThrow(fault);
  });

  function withoutLink(position) {
    return `WITH link AS (DELETE FROM "AuditLink" WHERE position = ${position} RETURNING "rowId")
      DELETE FROM "AuditRow" WHERE id = (SELECT "rowId" FROM link)`;
  }
});
