import { errAsync, okAsync, ResultAsync } from "neverthrow";
import { beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { stagedConsole } from "@/e2e/support/staged-console";
import { failure } from "@/lib/base/jolokia/failure";
import { latestApplied } from "@/lib/engine/audit/applied";
import { findEntry } from "@/lib/engine/audit/read";
import { findIntents } from "@/lib/engine/audit/search";
import { defineAction } from "@/lib/engine/contracts/action";
import { runAction } from "./runner";
import { settleOpenSteps } from "./settler";

// The database is real. The nodes are objects, so that each can fail at a chosen point.
vi.mock("@/lib/engine/collector/collector", () => ({ collectNow: async () => {} }));
vi.mock("@/lib/engine/fleet/connect", async (original) => {
  const { ok } = await import("neverthrow");
  return { ...(await original()), connect: (_, { name }) => ok(ovens[name]) };
});

let ovens;
const oven = (heat) => ({ heat, operations: [] });

const setHeat = defineAction({
  kind: "oven.heat",
  summary: "Set an oven's heat",
  role: "operator",
  input: z.strictObject({ heat: z.number().max(300) }),
  title: ({ heat }) => `Set the heat to ${heat}`,
  preview: (node, { heat }) =>
    ResultAsync.fromSafePromise(Promise.resolve(node.onPreview?.())).andThen(() =>
      node.down
        ? errAsync(failure("unreachable", "Nothing listens."))
        : okAsync({ target: heat, before: { heat: node.heat }, after: { heat } }),
    ),
  discloses: true,
  apply: (node, heat, operationId) =>
    ResultAsync.fromSafePromise(Promise.resolve(node.onApply?.(heat))).andThen(() => {
      if (node.loses !== "request") node.operations.push(operationId);
      if (node.loses !== "request" && !node.ignores) node.heat = heat;
      return node.loses ? errAsync(failure("no-answer", "No answer.")) : okAsync({ disclosure: { recipe: "secret" } });
    }),
  readBack: ({ heat }, target) => okAsync({ values: { heat }, mismatch: heat === target ? undefined : "It differs." }),
  receipt: ({ operations }, _, id) => okAsync({ state: operations.includes(id) ? "applied" : "never", reason: null }),
  inverse: (_, { heat }) => ({ heat }),
});

/** Each shelf is a subject of its own, and the top one also warms the middle one. */
const setShelf = defineAction({
  ...setHeat,
  kind: "oven.shelf",
  input: z.strictObject({ shelf: z.string().nullable(), heat: z.number() }),
  preview: (node, { shelf, heat }) =>
    setHeat.preview(node, { heat }).map((preview) => ({
      ...preview,
      subject: { names: { shelf }, fields: ["heat"] },
      alsoChanges: shelf === "top" ? [{ shelf: "middle" }] : [],
    })),
  readBack: (_, heat) => okAsync({ values: { heat } }),
});

const stage = stagedConsole();
beforeEach(async () => {
  ovens = { a: oven(100), b: oven(150) };
  stage.services.actions = [setHeat, setShelf];
  await stage.poll({ a: {}, b: {} });
});

const as = (role) => ({ userId: "1", email: `${role}@example.test`, grants: [{ role, apps: [] }] });
const attempt = (request, role = "operator", once?) =>
  runAction(stage.services, as(role), "bakery", { kind: "oven.heat", ...request }, { once });
const run = async (...args) => (await attempt(...args))._unsafeUnwrap();
const refusal = async (...args) => (await attempt(...args))._unsafeUnwrapErr();
const entry = async (id) => (await findEntry(stage.services, "bakery", id))._unsafeUnwrap();
const outcomes = ({ results }) => results.map(({ outcome }) => outcome);
const heats = () => Object.values(ovens).map(({ heat }) => heat);
const auditRows = () => stage.services.db.auditRow.count();

test("an action is applied, read back and audited, and its disclosure reaches only the caller", async () => {
  const answer = await run({ heat: 200, reason: "Bread" });
  expect(heats()).toEqual([200, 200]);
  expect(answer.results).toMatchObject([
    { node: "a", outcome: "applied", before: { heat: 100 }, after: { heat: 200 }, recipe: "secret" },
    { node: "b", outcome: "applied", before: { heat: 150 }, after: { heat: 200 }, recipe: "secret" },
  ]);
  const audited = await entry(answer.id);
  expect(audited).toMatchObject({ actor: "operator@example.test", title: "Set the heat to 200", reason: "Bread" });
  expect(outcomes(audited)).toEqual(["applied", "applied"]);
  expect(JSON.stringify(audited)).not.toContain("secret");
});

test("the intent and an open step are committed before anything is sent", async () => {
  const other = stage.open().db;
  let seen;
  ovens.a.onApply = async () => {
    seen = [await other.auditRow.count({ where: { phase: "intent" } }), await other.openStep.count()];
  };
  await run({ heat: 200, nodes: ["a"] });
  expect(seen).toEqual([1, 1]);
  expect(await other.openStep.count()).toBe(0);
});

test("a dry run changes nothing and records nothing", async () => {
  expect(outcomes(await run({ heat: 200, dryRun: true }))).toEqual(["ready", "ready"]);
  expect([heats(), await auditRows()]).toEqual([[100, 150], 0]);
});

test.each([
  ["a lower role, before its input is checked", { heat: 999 }, "viewer", 403],
  ["bad input", { heat: 999 }, "operator", 400],
  ["an unknown kind", { kind: "oven.clean" }, "operator", 400],
  ["an unknown node", { heat: 200, nodes: ["c"] }, "operator", 400],
  ["keeping what cannot be kept", { heat: 200, keep: true }, "operator", 400],
])("%s is refused, and nothing is sent or recorded", async (_, request, role, status) => {
  expect((await refusal(request, role)).status).toBe(status);
  expect([heats(), await auditRows()]).toEqual([[100, 150], 0]);
});

test("an unreachable node is refused, and the others go ahead", async () => {
  ovens.a.down = true;
  expect((await run({ heat: 200 })).results).toMatchObject([
    { outcome: "refused", silent: true },
    { outcome: "applied" },
  ]);
  expect(heats()).toEqual([100, 200]);
});

test("a node that accepts a change without making it is not reported as applied", async () => {
  ovens.a.ignores = true;
  expect((await run({ heat: 200 })).results[0]).toMatchObject({ outcome: "refused", after: { heat: 100 } });
});

test("a node that has changed since the preview is left alone", async () => {
  expect(outcomes(await run({ heat: 200, expect: { a: { heat: 100 }, b: { heat: 140 } } }))).toEqual([
    "applied",
    "refused",
  ]);
  expect(heats()).toEqual([200, 150]);
});

test("a lost request or answer is unknown until the node's own record settles it", async () => {
  ovens.a.loses = "answer";
  ovens.b.loses = "request";
  const answer = await run({ heat: 200 });
  expect(outcomes(answer)).toEqual(["unknown", "unknown"]);

  await Promise.all([settleOpenSteps(stage.services), settleOpenSteps(stage.services)]);
  expect(outcomes(await entry(answer.id))).toEqual(["applied", "refused"]);
  expect(await stage.services.db.auditRow.count({ where: { phase: "settlement" } })).toBe(2);
  expect(ovens.a.operations).toHaveLength(1);
});

test("a revert gives each node its own earlier value, and needs the action's role", async () => {
  const { id } = await run({ heat: 200 });
  expect((await refusal({ kind: "action.revert", id }, "viewer")).status).toBe(403);
  await run({ kind: "action.revert", id });
  expect(heats()).toEqual([100, 150]);
});

test("a revert leaves alone a node that has been changed since", async () => {
  const { id } = await run({ heat: 200 });
  ovens.b.heat = 210;
  expect(outcomes(await run({ kind: "action.revert", id }))).toEqual(["applied", "refused"]);
  expect(heats()).toEqual([100, 210]);
});

test("concurrent changes run one after the other, so each records what it replaced", async () => {
  const answers = await Promise.all([201, 202, 203].map((heat) => run({ heat, nodes: ["a"] })));
  const replaced = answers.map(({ results }) => results[0].before.heat);
  expect([...replaced, ovens.a.heat].sort()).toEqual([100, 201, 202, 203]);
});

test("requests with one idempotency key run once, and the key fits no other request", async () => {
  const once = { id: crypto.randomUUID(), request: "first" };
  const [first, second] = await Promise.all([1, 2].map(() => run({ heat: 200 }, "operator", once)));
  expect([second.id, ovens.a.operations.length]).toEqual([first.id, 1]);
  expect((await refusal({ heat: 210 }, "operator", { ...once, request: "second" })).status).toBe(422);
});

function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

test("a node that failed its last poll is not waited for, and is listed as unreachable", async () => {
  await stage.poll({ a: "down" });
  ovens.a.onPreview = () => gate().opened;
  expect((await run({ heat: 200 })).results).toMatchObject([
    { outcome: "refused", silent: true, reason: "The node is unreachable, so nothing is sent. Nothing listens." },
    { outcome: "applied" },
  ]);
  expect(heats()).toEqual([100, 200]);
});

test("a node that has come back takes part before its next poll", async () => {
  await stage.poll({ a: "down" });
  expect(outcomes(await run({ heat: 200 }))).toEqual(["applied", "applied"]);
});

test("changes to different subjects are under way at the same time, and each is planned once", async () => {
  const allSent = gate();
  const sent = [];
  ovens.a.onPreview = vi.fn();
  ovens.a.onApply = (heat) => (sent.push(heat) === 8 ? allSent.open() : allSent.opened);
  const shelves = [1, 2, 3, 4, 5, 6, 7, 8];
  const answers = await Promise.all(shelves.map((heat) => run({ kind: "oven.shelf", shelf: `${heat}`, heat })));
  expect(answers.flatMap(outcomes)).toEqual(Array(16).fill("applied"));
  expect(ovens.a.onPreview).toHaveBeenCalledTimes(8);
});

test.each([
  ["the same subject", "top"],
  ["a subject that changes with it", "middle"],
  ["all subjects", null],
])("a change to %s waits for the one that is under way", async (_, shelf) => {
  const [sent, retried] = [gate(), gate()];
  let previews = 0;
  ovens.a.onPreview = () => ++previews === 3 && retried.open();
  ovens.a.onApply = () => {
    sent.open();
    return retried.opened;
  };
  const first = run({ kind: "oven.shelf", shelf: "top", heat: 1 });
  await sent.opened;
  const second = await run({ kind: "oven.shelf", shelf, heat: 2 });
  expect([(await first).results[0].before, second.results[0].before]).toEqual([{ heat: 100 }, { heat: 1 }]);
});

test("a node's outcome is recorded while another node is still silent", async () => {
  const thawed = gate();
  ovens.a.onApply = () => thawed.opened;
  const running = run({ heat: 200 });
  const applied = () => stage.services.db.auditRow.count({ where: { node: "b", outcome: "applied" } });
  await expect.poll(applied, { timeout: 20_000 }).toBe(1);
  thawed.open();
  expect(outcomes(await running)).toEqual(["applied", "applied"]);
}, 30_000);

test("150 nodes share an audit row for each outcome, and are still searched, settled and reverted", async () => {
  const { db } = stage.services;
  const names = Array.from({ length: 148 }, (_, index) => `pod-${index}`);
  await db.node.createMany({ data: names.map((name) => ({ app: "bakery", name, url: name })) });
  for (const [index, name] of names.entries()) ovens[name] = { ...oven(index), down: index < 2 };
  ovens.a.loses = "answer";
  const before = heats();
  const found = async (outcome) => (await findIntents(db, { outcome }, { cursor: undefined, take: 9 })).length;

  const { id, results } = await run({ heat: 200 });
  expect(await auditRows()).toBe(4);
  expect((await entry(id)).results).toEqual(results.map(({ recipe: _, ...result }) => result));
  expect(await Promise.all(["applied", "refused", "unknown"].map(found))).toEqual([1, 1, 1]);

  await settleOpenSteps(stage.services);
  expect(await found("unknown")).toBe(0);
  ovens.a.loses = undefined;
  await run({ kind: "action.revert", id });
  expect([heats(), (await entry(id)).reverted]).toEqual([before, true]);
}, 30_000);

test("a node's latest applied result is found in shared rows and in rows of its own", async () => {
  await run({ heat: 200 });
  await run({ heat: 210, nodes: ["b"] });
  const heatsAfter = async (containing) => {
    const found = await latestApplied(stage.services.db, { app: "bakery", kind: "oven.heat", since: 0, containing });
    return [...found].map(([node, { result }]) => `${node} ${result.after.heat}`);
  };
  expect(await heatsAfter({})).toEqual(["a 200", "b 210"]);
  expect(await heatsAfter({ before: { heat: 150 } })).toEqual(["b 200"]);
});
