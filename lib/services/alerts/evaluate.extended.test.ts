import { afterEach, beforeEach, expect, test } from "vitest";
import { httpReceiver, SIGNING_KEY } from "@/e2e/support/receivers";
import { POLL_MS, SMOKE_RULE, stagedConsole } from "@/e2e/support/staged-console";
import { expireDismissals } from "@/lib/services/findings/expire-dismissals";
import { installDefaultRules } from "./rule";

const HOUR = 3_600_000;
const TOO_HOT = { name: "Too hot", metric: "oven_heat", above: 250, for: "15s", resolveAfter: "10s" };
const [HOT, COOL] = [{ a: { heat: 300 } }, { a: { heat: 200 } }];

const stage = stagedConsole();
let hook;
beforeEach(async () => {
  hook = await httpReceiver();
  await installDefaultRules(stage.services, [SMOKE_RULE]);
  await stage.call("POST", "/alert-rules", TOO_HOT);
  await stage.call("POST", "/alert-channels", { name: "hook", kind: "webhook", url: hook.url, key: SIGNING_KEY });
});
afterEach(() => hook.close());

const alerts = async (rule = "Too hot") =>
  (await stage.call("GET", "/alerts")).items.filter((alert) => alert.rule === rule);
const states = async (rule?) => (await alerts(rule)).map(({ state }) => state);
const sent = (rule = "Too hot") =>
  hook.requests.filter(({ json }) => json.data.rule === rule).map(({ json }) => json.type);

test("only a breach that lasts fires, and only a recovery that lasts resolves", async () => {
  await stage.run(3, HOT);
  expect(await states()).toEqual(["pending"]);
  await stage.run(1, COOL);
  expect(await states()).toEqual([]);
  await stage.run(3, HOT);
  expect(sent()).toEqual([]);
  await stage.run(1, HOT);
  expect(await alerts()).toMatchObject([
    { state: "firing", labels: { node: "a", oven: "left" }, detail: "oven_heat is 300, which is above 250. Heat." },
  ]);

  await stage.run(2, COOL);
  await stage.run(1, HOT);
  await stage.run(2, COOL);
  expect(sent()).toEqual(["alert.firing"]);
  await stage.run(1, COOL);
  expect(sent()).toEqual(["alert.firing", "alert.resolved"]);
});

test("a restart neither fires an alert again nor resolves it", async () => {
  await stage.run(4, { a: { heat: 300, smoke: "Smoke" }, b: {} });
  await stage.run(13, { a: { heat: 300, smoke: "Smoke" }, b: "down" });
  expect(hook.requests).toHaveLength(3);

  stage.wait(48 * HOUR);
  stage.services = stage.open();
  await installDefaultRules(stage.services, [SMOKE_RULE]);
  await stage.run(10, {});
  expect((await stage.call("GET", "/alerts")).items).toMatchObject(Array(3).fill({ state: "firing", seen: "unknown" }));
  await stage.run(5, { a: { heat: 300, smoke: "Smoke" }, b: "down" });
  expect(hook.requests).toHaveLength(3);
});

test("time without data, or without a console, is no part of a breach", async () => {
  await stage.run(2, HOT);
  await stage.run(10, { a: {} });
  await stage.run(1, HOT);
  expect(await states()).toEqual(["pending"]);
  stage.wait(HOUR);
  await stage.run(3, HOT);
  expect(await states()).toEqual(["pending"]);
});

test("missing data is not a low value", async () => {
  await stage.call("POST", "/alert-rules", { name: "Cold", metric: "oven_heat", below: 100, for: 0 });
  for (const a of [{}, "down", "unreadable"]) await stage.run(2, { a });
  expect(await states("Cold")).toEqual([]);
  await stage.run(1, { a: { heat: 0 } });
  expect(await states("Cold")).toEqual(["firing"]);
});

test.each(["down", "unreadable"])("a node that is %s resolves none of its alerts", async (a) => {
  await stage.run(4, { a: { heat: 300, smoke: "Smoke" }, b: {} });
  await stage.run(14, { a, b: {} });
  expect([await states(), await states("Smoke")]).toEqual([["firing"], ["firing"]]);
  expect(await states("Node down")).toEqual(a === "down" ? ["firing"] : []);
  await stage.run(7, { ...COOL, b: {} });
  expect((await stage.call("GET", "/alerts?state=firing")).items).toEqual([]);
});

test("a node that was down all along does not hold up another's recovery", async () => {
  await stage.run(3, { a: { smoke: "Smoke" }, b: "down" });
  await stage.run(2, { a: {}, b: "down" });
  expect(sent("Smoke")).toEqual(["alert.firing", "alert.resolved"]);
});

test("a counter is compared as its rate", async () => {
  await stage.call("POST", "/alert-rules", { name: "Busy", metric: "oven_loaves_total", above: 10, for: 0 });
  const counted = { a: { loaves: 1_000_000 } };
  await stage.run(1, counted);
  const { id } = await stage.services.db.node.findFirst();
  for (const [rate, expected] of [
    [4, []],
    [12.5, ["firing"]],
  ]) {
    await stage.services.history.append(id, stage.now + POLL_MS, new Map([['oven_loaves_total{oven="left"}', rate]]));
    await stage.run(1, counted);
    expect(await states("Busy")).toEqual(expected);
  }
  expect((await alerts("Busy"))[0].detail).toContain("is 12.5 a second");
});

test("three consoles fire and deliver once", async () => {
  const consoles = [stage.services, stage.open(), stage.open()];
  for (let poll = 0; poll < 6; poll++) {
    stage.wait(POLL_MS);
    await stage.poll(HOT);
    await Promise.all(consoles.map((services) => stage.evaluate(services)));
    await Promise.all(consoles.map((services) => stage.deliver(services)));
  }
  expect([await states(), sent()]).toEqual([["firing"], ["alert.firing"]]);
});

test("a silence holds back what it matches until it runs out", async () => {
  await stage.poll(COOL);
  await stage.call("POST", "/silences", { app: "bakery", labels: "node=a", for: "1m", reason: "Cleaning" });
  const both = { ...HOT, b: { heat: 300 } };
  await stage.run(11, both);
  expect(hook.requests.map(({ json }) => json.data.labels.node)).toEqual(["b"]);
  expect(await stage.call("GET", "/alerts/count")).toMatchObject({ firing: 1 });
  await stage.run(1, both);
  expect(hook.requests.map(({ json }) => json.data.labels.node)).toEqual(["b", "a"]);
});

test("the end of an alert reaches those who heard of it, and no others", async () => {
  await stage.run(4, HOT);
  await stage.call("POST", "/silences", { rule: "Too hot", for: "1h", reason: "Known" });
  await stage.run(3, COOL);
  await stage.run(4, HOT);
  await stage.run(3, COOL);
  expect([await states(), sent()]).toEqual([
    ["resolved", "resolved"],
    ["alert.firing", "alert.resolved"],
  ]);
});

test.each([
  ["rule was removed", () => stage.call("DELETE", "/alert-rules/Too hot")],
  ["turned off", () => stage.call("PUT", "/alert-rules/Too hot", { ...TOO_HOT, enabled: false })],
  ["pointed elsewhere", () => stage.call("PUT", "/alert-rules/Too hot", { ...TOO_HOT, labels: { node: "b" } })],
  ["node was removed", () => stage.services.db.node.deleteMany()],
  [
    "for a day",
    async () => {
      await stage.run(1, { a: {} });
      stage.wait(24 * HOUR);
      await stage.poll({ a: {} });
    },
  ],
])("an alert that can no longer recover ends, and says why: %s", async (why, change) => {
  await stage.run(4, HOT);
  await change();
  await stage.run(1, {});
  expect(await alerts()).toMatchObject([{ state: "resolved", ending: expect.stringContaining(why) }]);
  expect(sent()).toEqual(["alert.firing", "alert.resolved"]);
});

test("a dismissed finding ends its alert, and the next outage raises a new one", async () => {
  await stage.run(13, { a: "down" });
  const [{ id }] = (await stage.call("GET", "/apps/bakery/findings")).items;
  await stage.call("POST", `/apps/bakery/findings/${id}/dismissal`, { reason: "Retired" });
  await expireDismissals(stage.findings()).run(stage.services);
  await stage.run(2, { a: "down" });
  expect(await alerts("Node down")).toMatchObject([{ state: "resolved", ending: "The finding was dismissed." }]);

  await stage.run(1, { a: {} });
  await expireDismissals(stage.findings()).run(stage.services);
  await stage.run(13, { a: "down" });
  expect(await alerts("Node down")).toMatchObject([{ state: "firing" }, { state: "resolved" }]);
});

test("a default that was removed or changed stays so", async () => {
  await stage.call("DELETE", "/alert-rules/Smoke");
  const [, nodeDown] = (await stage.call("GET", "/alert-rules")).items;
  await stage.call("PUT", "/alert-rules/Node down", { ...nodeDown, for: "PT9M" });
  await installDefaultRules(stage.services, [SMOKE_RULE]);
  expect((await stage.call("GET", "/alert-rules")).items).toMatchObject([
    { name: "Capacity lost" },
    { for: "9m" },
    { name: "Too hot" },
  ]);
});

test.each([
  [{ metric: "oven_heet" }, "metric: is not a metric"],
  [{ above: undefined }, "needs one bound"],
  [{ below: 1 }, "needs one bound"],
  [{ above: "hot" }, "above: must be a number"],
  [{ finding: "oven.smoke" }, "either a metric or a finding"],
  [{ for: "5" }, "needs a unit"],
  [{ labels: "left" }, '"left" is not a label'],
  [{ labels: "stove=left" }, 'no label "stove". It has node and oven'],
  [{ channels: ["pager"] }, 'no channel named "pager"'],
  [{ app: "butcher" }, 'no app named "butcher"'],
  [{ name: "Too hot" }, "another rule has this name"],
  [{ belwo: 1 }, "belwo"],
])("a bad rule is refused with its cause: %j", async (change, cause) => {
  await stage.poll(COOL);
  expect((await stage.call("POST", "/alert-rules", { ...TOO_HOT, name: "New", ...change })).detail).toContain(cause);
  expect(await stage.services.db.alertRule.count()).toBe(4);
});

test("apps that are evaluated together keep their own rules and alerts, and one that fails holds up no other", async () => {
  const { db } = stage.services;
  const names = Array.from({ length: 12 }, (_, index) => `app-${index}`);
  const hot = Object.fromEntries(names.map((name) => [name, { heat: 300 }]));
  await stage.poll(hot);
  for (const name of names) await db.node.update({ where: { url: name }, data: { app: name } });
  await stage.call("POST", "/alert-rules", { ...TOO_HOT, name: "Warm", app: "app-3", above: 100 });
  stage.detectors.push(([{ app }]) => (app === "app-1" ? Promise.reject(new Error("Broken")) : []));

  await expect(stage.evaluate()).rejects.toThrow("Broken");
  const raised = async (rule) => (await alerts(rule)).map(({ app, labels }) => `${app} ${labels.node}`).sort();
  const healthy = names.filter((name) => name !== "app-1");
  expect(await raised("Too hot")).toEqual(healthy.map((name) => `${name} ${name}`).sort());
  expect(await raised("Warm")).toEqual(["app-3 app-3"]);
});
