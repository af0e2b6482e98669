import { errAsync, okAsync, ResultAsync } from "neverthrow";
import { beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { stagedConsole } from "@/e2e/support/staged-console";
import { failure } from "@/lib/base/jolokia/failure";
import { findEntry } from "@/lib/engine/audit/read";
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
    node.down
      ? errAsync(failure("unreachable", "Nothing listens."))
      : okAsync({ target: heat, before: { heat: node.heat }, after: { heat } }),
  apply: (node, heat, operationId) =>
    ResultAsync.fromSafePromise(Promise.resolve(node.onApply?.())).andThen(() => {
      if (node.loses !== "request") node.operations.push(operationId);
      if (node.loses !== "request" && !node.ignores) node.heat = heat;
      return node.loses ? errAsync(failure("no-answer", "No answer.")) : okAsync({ disclosure: { recipe: "secret" } });
    }),
  readBack: ({ heat }, target) => okAsync({ values: { heat }, mismatch: heat === target ? undefined : "It differs." }),
  receipt: ({ operations }, _, id) => okAsync({ state: operations.includes(id) ? "applied" : "never", reason: null }),
  inverse: (_, { heat }) => ({ heat }),
});

const stage = stagedConsole();
beforeEach(async () => {
  ovens = { a: oven(100), b: oven(150) };
  stage.services.actions = [setHeat];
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
