import { expect, test, vi } from "vitest";
import { ovens } from "@/e2e/support/staged-ovens";
import { stagedSettings } from "@/e2e/support/staged-settings";
import { currentAppName } from "@/lib/engine/audit/app-names";
import { loadNodes } from "@/lib/engine/fleet/load";
import { renamedApps } from "@/lib/services/config/renames";
import { writeNode } from "./node-store";

vi.mock("@/lib/engine/collector/collector");
vi.mock("@/lib/engine/fleet/connect", { spy: true });

const bakery = stagedSettings();
const { stage, act, revert, list, values, settle } = bakery;
const db = () => stage.services.db;
const DOWN_RULE = { name: "Down", finding: "node.unreachable", for: "0s" };

async function edit(name, change) {
  const { id } = await db().node.findFirstOrThrow({ where: { name } });
  // The staged nodes have no real address, so they are written as an admin's edit would write them.
  await db().$transaction(async (tx) => {
    const node = await tx.node.findUniqueOrThrow({ where: { id } });
    const address = {
      url: node.url,
      user: null,
      password: null,
      token: null,
      ca: null,
      serverName: null,
      clientCert: null,
      originHeader: null,
      clientKey: null,
    };
    await writeNode(tx, stage.services.vault, { app: node.app, name, origin: "admin", address, ...change }, node);
  });
}

async function evaluate(polls = 3) {
  for (let done = 0; done < polls; done++) {
    stage.wait(5_000);
    await bakery.poll();
    await db().nodeState.updateMany({ where: { problem: { not: null } }, data: { missedPolls: 9 } });
    await stage.evaluate();
  }
  return db().alert.findMany({ select: { id: true, app: true, labels: true, state: true } });
}

test("a revert reaches a node that has been renamed, and reports one that has been removed", async () => {
  const first = await act({ kind: "oven.adjust", heat: 5 });
  await edit("b", { name: "z" });
  expect((await revert(first)).results).toMatchObject([
    { node: "a", outcome: "applied" },
    { node: "z", outcome: "applied" },
  ]);
  expect(values("heat")).toEqual([100, 100]);

  const second = await act({ kind: "oven.adjust", heat: 6 });
  await db().node.deleteMany({ where: { name: "z" } });
  ovens.delete("b");
  expect((await revert(second)).results).toMatchObject([
    { node: "a", outcome: "applied" },
    { node: "z", outcome: "refused", reason: "The node is no longer in this app." },
  ]);
});

test("a renamed node keeps its alert, and its rules, silences and dismissals follow it", async () => {
  expect((await stage.call("POST", "/alert-rules", { ...DOWN_RULE, labels: "node=b" })).name).toBe("Down");
  await stage.call("POST", "/silences", { app: "bakery", labels: "node=b", for: "1h", reason: "Known" });
  ovens.get("b").down = true;
  const [{ id }] = await evaluate();
  await edit("b", { name: "z" });
  expect(await evaluate()).toEqual([{ id, app: "bakery", labels: { node: "z" }, state: "firing" }]);
  expect(await db().silence.findMany()).toMatchObject([{ labels: { node: "z" } }]);

  for (const isOlderRow of [false, true]) {
    const [finding] = await stage.findings().all(await loadNodes(stage.services));
    await stage.call("POST", `/apps/bakery/findings/${finding.id}/dismissal`, { reason: "Known" });
    if (isOlderRow) await db().$executeRaw`UPDATE "Dismissal" SET finding = NULL`;
    await edit(finding.subject.node, { name: `${finding.subject.node}z` });
    expect((await stage.call("GET", "/apps")).items[0].findings).toEqual([]);
  }
});

/** Each `app` or `apps` column in the database that still has the name, outside the audit log. */
async function columnsWith(name) {
  const columns = await db().$queryRaw`
    SELECT table_name::text AS "table", column_name::text AS "column" FROM information_schema.columns
    WHERE table_schema = 'public' AND column_name IN ('app', 'apps') AND table_name NOT IN ('AuditRow', 'AlertRound', 'FormerAppName', 'Declared', 'VacantApp')
    ORDER BY 1`;
  const found = [];
  for (const { table, column } of columns) {
    const rows = await db().$queryRawUnsafe(`SELECT 1 FROM "${table}" WHERE "${column}"::text ~ $1`, `\\m${name}\\M`);
    if (rows.length > 0) found.push(table);
  }
  return { found, all: columns.map(({ table }) => table) };
}

test("everything that refers to an app follows it to its new name", async () => {
  const app = "bakery";
  await stage.call("POST", "/alert-rules", { ...DOWN_RULE, app });
  await stage.call("POST", "/silences", { app, for: "1h", reason: "Known" });
  await stage.call("PATCH", "/apps/bakery/policy", { restoreDrift: true });
  const kept = await act({ heat: 5 });
  await act({ fan: 2, nodes: ["a"], revertAfter: "1m" });
  ovens.get("b").down = true;
  const [{ id }] = await evaluate();
  await db().pinnedAttribute.create({ data: { app, mbean: "a:b=c", attribute: "D", path: [] } });
  await db().checkSchedule.create({
    data: { app, unit: "u", entity: "E", everySeconds: 60, sample: 1, dueAt: new Date() },
  });
  await db().dismissal.create({
    data: { app, findingId: "1", title: "T", severity: "advice", reason: "R", by: "B", at: new Date() },
  });
  await db().discovery.create({ data: { app, name: "d", url: "http://d", origin: "admin" } });
  await db().user.create({ data: { id: "u", name: "u", email: "u@example.test", role: "viewer", apps: [app] } });
  await db().poolSaturation.create({
    data: {
      app,
      node: "n",
      pool: "p",
      epoch: "e",
      sequence: 1,
      at: new Date(),
      max: 1,
      active: 1,
      waiting: 1,
      holders: [],
    },
  });
  const at = new Date(0);
  const times = { joinedAt: at, answeredAt: at, retiredAt: at };
  await db().retiredNode.create({ data: { id: 0, app, name: "old", ...times, nodesBefore: 1, version: 1 } });
  await db().endedJvm.create({ data: { app, startedAt: at, endedAt: at } });
  await db().deployment.create({ data: { app, startedAt: at, endedAt: at, replaced: 1 } });
  await db().apiToken.create({ data: { name: "t", hash: "h", role: "viewer", apps: [app], ownerId: "u" } });
  const before = await columnsWith(app);
  expect(before.found).toEqual(before.all);

  expect(await stage.call("POST", "/app-renames", { from: app, to: "bread" })).toMatchObject({
    status: 200,
    name: "bread",
  });
  bakery.app = "bread";
  expect([(await columnsWith(app)).found, (await columnsWith("bread")).found]).toEqual([[], before.all]);
  expect(await evaluate()).toEqual([{ id, app: "bread", labels: { node: "b" }, state: "firing" }]);
  expect((await stage.call("GET", "/audit?app=bread&kind=oven.set")).items.map((entry) => entry.app)).toEqual([
    "bread",
    "bread",
  ]);
  expect((await stage.call("GET", "/audit/facets")).apps).toEqual(["bread"]);
  expect(await currentAppName(db(), app)).toBe("bread");

  ovens.get("b").down = false;
  await settle(60_000);
  await revert(kept);
  expect([values("fan"), values("heat")]).toEqual([
    [1, 1],
    [100, 100],
  ]);
});

test("a new app that takes a former name does not inherit the audit log", async () => {
  await act({ heat: 5 });
  await stage.call("POST", "/app-renames", { from: "bakery", to: "bread" });
  await edit("b", { app: "bakery" });
  expect((await stage.call("GET", "/audit?app=bakery")).items).toEqual([]);
  expect(await currentAppName(db(), "bakery")).toBe("bakery");
  expect(await stage.call("POST", "/app-renames", { from: "bread", to: "bakery" })).toMatchObject({ status: 409 });
});

test("moving an app's only node to a new name renames the app", async () => {
  await db().node.deleteMany({ where: { name: "b" } });
  ovens.delete("b");
  await act({ heat: 5 });
  await edit("a", { app: "bread" });
  bakery.app = "bread";
  expect(await list("settings")).toMatchObject([{ values: { heat: 5 } }]);
});

test("the configuration file renames an app by listing all its nodes under a new name", async () => {
  for (const name of ["a", "b"])
    await db().node.updateMany({ where: { name }, data: { url: `http://${name}:1/jolokia/` } });
  const renames = (...apps) =>
    renamedApps(
      db(),
      apps.map((app, index) => ({ app, url: `http://${"ab"[index]}:1/jolokia/` })),
    );
  expect(await renames("bread", "bread")).toEqual([{ from: "bakery", to: "bread" }]);
  expect([await renames("bread", "bakery"), await renames("bread", "cake"), await renames("bread")]).toEqual([
    [],
    [],
    [],
  ]);
});
