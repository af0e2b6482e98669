import { afterAll, beforeAll, expect, test } from "vitest";
import { withConnection } from "@/cli/database/connect";
import { migrate, readMigrations } from "@/cli/database/migrate";
import { startThrowawayPostgres } from "@/cli/database/throwaway";

let postgres;
beforeAll(async () => {
  postgres = await startThrowawayPostgres();
}, 120_000);
afterAll(() => postgres.stop());

const CACHE = '{"entity":"Review","unit":"shop"}';
const DUE = new Date("2030-01-01T00:00:00Z");
const uuid = (number) => `00000000-0000-4000-8000-00000000000${number}`;

test("stored timers and changes for now become overrides", async () => {
  const url = await postgres.database("older");
  const all = readMigrations();
  await migrate(
    url,
    all.slice(
      0,
      all.findIndex(({ name }) => name.endsWith("_layered_settings")),
    ),
  );

  await withConnection(url, async (client) => {
    const insert = (table, row) =>
      client.query(
        `INSERT INTO "${table}" (${Object.keys(row).map((name) => `"${name}"`)}) VALUES (${Object.keys(row).map((_, index) => `$${index + 1}`)})`,
        Object.values(row),
      );
    async function timed(number, kind, intent, result) {
      const entry = { actionId: uuid(number), app: "shop", kind };
      await insert("AuditRow", {
        ...entry,
        phase: "intent",
        data: { reason: "a NUL \0, \ud800 and \\u0000", ...intent },
      });
      if (result)
        await insert("AuditRow", { ...entry, phase: "outcome", node: "one", outcome: "applied", data: result });
      await insert("TimedRevert", { ...entry, nodes: ["one"], dueAt: DUE, setAt: new Date(number) });
    }
    const cache = { kind: "cache.configure", subject: CACHE };
    await insert("Node", { id: 1, app: "shop", name: "one", url: "http://one" });
    await insert("DesiredSetting", {
      ...cache,
      app: "shop",
      values: { size: 790, type: "FULL" },
      defaults: {},
      revision: uuid(0),
      by: "",
      at: DUE,
    });
    const own = { size: 100, type: "SOFT", expiry: null, disableHits: false };
    const held = { size: 50, type: "FULL", expiry: "5m", disableHits: false };
    await insert("NodeSetting", { ...cache, nodeId: 1, life: "1 a", own, held, changedAt: DUE });
    await timed(
      1,
      cache.kind,
      { setting: { subject: CACHE, values: { size: 50 } } },
      { before: { ...held, size: 60 }, after: held },
    );

    const level = { input: { unit: "shop", category: "sql" } };
    await timed(2, "unit.configure", level, { before: { logLevel: "inherit" }, after: { logLevel: "FINE" } });
    await timed(3, "unit.configure", level, { before: { logLevel: "FINE" }, after: { logLevel: "ALL" } });
    await timed(4, "mbean.write", { input: { mbean: "a:b=c" } });
    const step = { actionId: uuid(4), before: { Verbose: false }, target: { wanted: true } };
    await insert("OpenStep", { ticket: uuid(9), nodeId: 1, settleAt: DUE, step });
  });

  await migrate(url);
  const rows = (sql) => withConnection(url, async (client) => (await client.query(sql)).rows);
  const [cache, unit] = await rows('SELECT * FROM "NodeSetting" ORDER BY kind');
  const until = DUE.getTime();
  expect(cache).toMatchObject({ dueAt: DUE, pending: [] });
  expect(cache.overrides.toSorted((one, other) => one.field.localeCompare(other.field))).toEqual([
    { actionId: null, field: "expiry", value: "5m" },
    { actionId: null, field: "size", value: 60 },
    { actionId: uuid(1), field: "size", value: 50, until },
  ]);
  expect(unit).toMatchObject({
    subject: '{"category":"sql","unit":"shop"}',
    own: { logLevel: "inherit" },
    held: { logLevel: "ALL" },
    overrides: [{ actionId: uuid(3), field: "logLevel", value: "ALL", until }],
    dueAt: DUE,
  });
  expect(await rows('SELECT step FROM "OpenStep"')).toMatchObject([
    { step: { setting: { nodeId: 1, subject: '{"mbean":"a:b=c"}', values: { Verbose: true }, until } } },
  ]);
});
