import { afterAll, beforeAll, expect, test } from "vitest";
import { migrate, readMigrations } from "@/cli/database/migrate";
import { startThrowawayPostgres } from "@/cli/database/throwaway";
import { leaseDue, leaseNow } from "@/lib/engine/collector/leases";
import { PostgresHistory } from "@/lib/engine/history/postgres-store";
import { WHOLE_FLEET } from "@/lib/engine/replicas/membership";
import { openDatabase } from "./client";

const HOUR = 3_600_000;
const NOON = Date.UTC(2030, 0, 1, 12);

let postgres;
let db;
beforeAll(async () => {
  postgres = await startThrowawayPostgres();
  const url = await postgres.database("storage");
  await migrate(url, readMigrations());
  db = openDatabase(url);
}, 120_000);
afterAll(async () => {
  await db.$disconnect();
  await postgres.stop();
});

async function addNode(name) {
  return (await db.node.create({ data: { app: "app", name, url: name, state: { create: { dueAt: new Date(0) } } } }))
    .id;
}

test("history follows a series through a change of layout, and its peak survives the roll-up", async () => {
  const history = new PostgresHistory(db);
  const nodeId = await addNode("history");
  const key = `odd{name="a,\\"b'{}"}`;
  await history.append(nodeId, NOON, new Map([[key, 2]]));
  await history.append(nodeId, NOON + 5_000, new Map([[key, 10]]));
  await history.append(nodeId, NOON + 15_000, new Map(Object.entries({ added: 99, [key]: 6 })));

  const read = async (span, stepMs) =>
    (await history.read({ nodeIds: [nodeId], keys: [key, "absent"], from: NOON, to: NOON + span, stepMs })).points
      .map(({ step, mean, peak }) => [step, mean, peak])
      .sort();
  expect(await read(60_000, 5_000)).toEqual([
    [0, 2, 2],
    [1, 10, 10],
    [3, 6, 6],
  ]);

  // A console that stops before it has rolled up drops nothing.
  await history.maintain(NOON + 12 * HOUR, AbortSignal.abort());
  expect(await read(60_000, 5_000)).toHaveLength(3);

  // A long chart shows what is not rolled up yet, and nothing twice once it is.
  for (const later of [0, 0.1, 0.1, 2, 12].map((hours) => hours * HOUR)) {
    await history.maintain(NOON + later);
    expect(await read(24 * HOUR, 600_000)).toEqual([[0, 6, 10]]);
    expect(await read(30 * 24 * HOUR, 3 * HOUR)).toEqual([[0, 6, 10]]);
  }
  expect(await read(60_000, 5_000)).toEqual([]);

  // One poll weighs a third of the three that are rolled up.
  await history.append(nodeId, NOON + 2 * HOUR, new Map([[key, 2]]));
  expect(await read(30 * 24 * HOUR, 3 * HOUR)).toEqual([[0, 5, 10]]);
  await history.maintain(NOON + 30 * 24 * HOUR);
  expect(await db.sample.findMany({ select: { seconds: true } })).toEqual([{ seconds: 3_600 }, { seconds: 3_600 }]);
  expect(await read(30 * 24 * HOUR, 3 * HOUR)).toEqual([[0, 5, 10]]);

  await history.maintain(NOON + 40 * 24 * HOUR);
  expect(await read(30 * 24 * HOUR, 3 * HOUR)).toEqual([]);
});

test("of several consoles one takes a node, and another takes over when its lease runs out", async () => {
  const nodeId = await addNode("leased");
  const holders = async () =>
    (await Promise.all([leaseDue(db, WHOLE_FLEET, 5_000), leaseDue(db, WHOLE_FLEET, 5_000), leaseNow(db, nodeId)]))
      .flat()
      .filter((lease) => lease?.nodeId === nodeId);
  expect(await holders()).toHaveLength(1);
  expect(await holders()).toHaveLength(0);
  await db.nodeState.update({ where: { nodeId }, data: { leaseUntil: new Date(Date.now() - 1_000) } });
  expect(await holders()).toHaveLength(1);
});

test("a console leaves another's node alone until it is overdue", async () => {
  const nodeId = await addNode("shared");
  const takenAfter = async (lateMs) => {
    await db.nodeState.update({ where: { nodeId }, data: { dueAt: new Date(Date.now() - lateMs) } });
    const leases = await leaseDue(db, { index: (nodeId + 1) % 2, count: 2 }, 4 * HOUR);
    return leases.some((lease) => lease.nodeId === nodeId);
  };
  expect([await takenAfter(HOUR / 2), await takenAfter(2 * HOUR)]).toEqual([false, true]);
});
