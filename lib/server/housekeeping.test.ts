import { beforeEach, expect, test } from "vitest";
import { stagedConsole } from "@/e2e/support/staged-console";
import { recordChange } from "@/lib/engine/audit/console-change";
import { pruneSessions } from "@/lib/services/accounts/expired-sessions";
import { pruneRemovedApps } from "@/lib/services/nodes/removed-apps";

const DAY_MS = 86_400_000;
const stage = stagedConsole();
let db;
beforeEach(async () => {
  db = stage.services.db;
  stage.services.settings.retention = { history: DAY_MS };
  await db.vacantApp.deleteMany();
  await db.appPolicy.create({ data: { app: "bakery" } });
});

/** Whether the app still has its policy after so many days. */
async function isKeptAfter(days) {
  stage.wait(days * DAY_MS);
  await pruneRemovedApps(stage.services);
  return (await db.appPolicy.count()) === 1;
}

test("an app's rows go after 35 days without a node, and the audit log says so", async () => {
  await db.dismissal.create({
    data: { app: "bakery", findingId: "1", title: "", severity: "advice", reason: "", by: "", at: new Date() },
  });
  await recordChange(db, { actor: "ada", kind: "node.remove" }, { app: "bakery", title: "Remove a" });
  expect([await isKeptAfter(0), await isKeptAfter(34), await isKeptAfter(2)]).toEqual([true, true, false]);
  expect([await db.dismissal.count(), await db.vacantApp.count()]).toEqual([0, 0]);
  expect((await stage.call("GET", "/audit")).items.map(({ kind }) => kind)).toEqual(["app.forget", "node.remove"]);
});

test("a node that comes back starts the wait afresh", async () => {
  await isKeptAfter(0);
  await stage.poll({ a: "down" });
  expect(await isKeptAfter(100)).toBe(true);
  await db.node.deleteMany();
  expect([await isKeptAfter(0), await isKeptAfter(34), await isKeptAfter(2)]).toEqual([true, true, false]);
});

test("an app with a discovery is kept, and any other for as long as its history", async () => {
  await db.discovery.create({ data: { name: "pods", app: "bakery", url: "http://pods.test" } });
  expect([await isKeptAfter(0), await isKeptAfter(100)]).toEqual([true, true]);
  await db.discovery.deleteMany();
  stage.services.settings.retention.history = 90 * DAY_MS;
  expect([await isKeptAfter(0), await isKeptAfter(89), await isKeptAfter(2)]).toEqual([true, true, false]);
});

test("only expired sessions are deleted", async () => {
  const session = (id, ms) => ({ id, token: id, expiresAt: new Date(stage.now + ms) });
  const sessions = { create: [session("expired", -1), session("current", 1)] };
  await db.user.create({ data: { name: "Ada", email: "ada@example.test", sessions } });
  await pruneSessions(db);
  expect(await db.session.findMany()).toMatchObject([{ id: "current" }]);
});
