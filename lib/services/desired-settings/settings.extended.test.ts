import { expect, test, vi } from "vitest";
import { ovens, startOven } from "@/e2e/support/staged-ovens";
import { stagedSettings } from "@/e2e/support/staged-settings";
import { loadNodes } from "@/lib/engine/fleet/load";
import { loadAdjustments } from "./adjustments";
import { settingFindings } from "./findings";

vi.mock("@/lib/engine/collector/collector");
vi.mock("@/lib/engine/fleet/connect", { spy: true });

const { stage, act, revert, list, values, settle } = stagedSettings();
const outcomes = ({ results }) => results.map(({ outcome }) => outcome);
const states = async () => (await list("settings"))[0].nodes.map(({ state }) => state);
const entryOf = async ({ id }) => (await stage.call("GET", "/audit")).items.find((entry) => entry.id === id);

test("the preview of a kept change says what a restarted node will not get, and its revert restores both nodes", async () => {
  const change = { fuel: "wood", fan: 3 };
  expect((await act({ ...change, dryRun: true })).followUps).toEqual([
    "A node that restarts or joins is not given fuel wood automatically. It puts the fire out.",
  ]);
  const kept = await act(change);
  startOven("b");
  await settle();
  expect([await states(), values("fuel"), values("fan")]).toEqual([
    ["in-place", "held-back"],
    ["wood", "gas"],
    [3, 3],
  ]);

  expect(outcomes(await revert(kept))).toEqual(["applied", "applied"]);
  expect([values("fuel"), values("fan"), await list("settings")]).toEqual([["gas", "gas"], [1, 1], []]);
  expect(await entryOf(kept)).toMatchObject({ reverted: true, revertible: false, role: "operator" });
});

test("a trial does not pass for the app's value", async () => {
  await act({ heat: 790 });
  await act({ heat: 50, nodes: ["a"], revertAfter: "1h" });
  const adjustments = await loadAdjustments(stage.services.db, await loadNodes(stage.services), "oven.set");
  expect(adjustments.of({ oven: "left" }, "a", () => ovens.get("a").values)).toEqual({
    afterTrial: { heat: 790 },
    isTypical: true,
  });
});

test("reverting a roll-out gives the trial's node the kept value too", async () => {
  await act({ heat: 790 });
  const trial = await act({ heat: 2000, nodes: ["a"], revertAfter: "1h" });
  const rollOut = await act({ heat: 2000, keep: true });
  expect([await list("timed-reverts"), (await entryOf(trial)).revertible]).toEqual([[], false]);
  expect(outcomes(await revert(trial))).toEqual(["refused"]);
  await revert(rollOut);
  expect(values("heat")).toEqual([790, 790]);
});

test("keeping one field of a trial leaves the other on trial", async () => {
  await act({ heat: 50, fan: 5, nodes: ["a"], revertAfter: "15s" });
  await act({ heat: 300 });
  expect(await states()).toEqual(["temporary", "in-place"]);
  const [timer] = await list("timed-reverts");
  expect([timer.input, timer.replaced]).toEqual([{ oven: "left", fan: 5 }, ["heat"]]);
  await settle(15_000);
  expect([values("heat"), values("fan"), await states()]).toEqual([
    [300, 300],
    [1, 1],
    ["in-place", "in-place"],
  ]);
});

test.each(["oven.set", "oven.adjust"])("%s: a timer can be extended or lifted, and ends with its JVM", async (kind) => {
  await act({ kind, heat: 7, revertAfter: "25s" });
  await act({ kind, heat: 7, revertAfter: "50s", nodes: ["a"] });
  await act({ kind, heat: 7, keep: false, nodes: ["b"] });
  await settle(26_000);
  expect(values("heat")).toEqual([7, 7]);
  await settle(25_000);
  expect([values("heat"), await list("timed-reverts")]).toEqual([[100, 7], []]);

  await act({ kind, heat: 8, revertAfter: "1h" });
  startOven("a");
  await settle();
  expect(await list("timed-reverts")).toMatchObject([{ nodes: ["b"] }]);
});

test("a node that was refused in the preview gets nothing, unless the preview said that it would", async () => {
  ovens.get("b").down = true;
  const preview = await act({ heat: 5, dryRun: true });
  expect(preview.followUps).toEqual(["The console will make this change on b as soon as it gets an answer."]);
  ovens.get("b").down = false;

  expect(outcomes(await act({ fan: 2, keep: false, skip: ["b"] }))).toEqual(["applied", "refused"]);
  expect(await act({ heat: 5, keep: true, skip: ["b"] })).toMatchObject({ kept: true });
  await settle();
  expect([values("fan"), values("heat")]).toEqual([
    [2, 1],
    [5, 5],
  ]);
});

test("a node that missed the revert of a kept change is restored when it answers again", async () => {
  const kept = await act({ heat: 5 });
  ovens.get("b").down = true;
  expect(outcomes(await revert(kept))).toEqual(["applied", "refused"]);
  ovens.get("b").down = false;
  await settle();
  expect(values("heat")).toEqual([100, 100]);
});

test("reverting a kept change on one node leaves it kept, and overrides it there", async () => {
  const kept = await act({ heat: 5 });
  await revert(kept, { nodes: ["a"] });
  await settle();
  expect([values("heat"), await states()]).toEqual([
    [100, 5],
    ["temporary", "in-place"],
  ]);
  expect(await entryOf(kept)).toMatchObject({ reverted: false, revertible: true });
});

test("the end of a trial leaves an outside change alone, and says so", async () => {
  await act({ heat: 5, fan: 5, revertAfter: "5s" });
  ovens.get("a").values.heat = 6;
  await settle(5_000);
  expect([values("heat"), values("fan")]).toEqual([
    [6, 100],
    [1, 1],
  ]);
});

test("the nodes keep the values of a forgotten setting, also after a trial on top of it", async () => {
  await act({ heat: 5 });
  await act({ heat: 6, nodes: ["a"], revertAfter: "5s" });
  await stage.call("DELETE", `/apps/bakery/settings/${(await list("settings"))[0].id}`, {});
  await settle(5_000);
  expect(values("heat")).toEqual([5, 5]);
});

test("a chart marks the changes to its own subject, and many of one kind do not push out another kind", async () => {
  const { id } = await act({ kind: "oven.adjust", heat: 5 });
  await act({ kind: "oven.adjust", oven: "right", fan: 2 });
  const { db } = stage.services;
  const intent = { actor: "x", title: "Stir", input: {}, nodes: ["a"], changesNothing: false };
  await db.auditRow.createMany({
    data: Array.from({ length: 400 }, () => ({
      actionId: crypto.randomUUID(),
      app: "bakery",
      kind: "stir",
      at: new Date(),
    })).flatMap((row) => [
      { ...row, phase: "intent", data: intent },
      { ...row, phase: "outcome", node: "a", outcome: "applied", data: { node: "a", outcome: "applied" } },
    ]),
  });
  const series = encodeURIComponent('oven_heat{oven="left"}');
  const { changes } = await stage.call("GET", `/apps/bakery/history?series=${series}`);
  expect(changes.map(({ title }) => title).sort()).toEqual([
    'Set {"oven":"left","heat":5}',
    "Stir, and 399 more like it",
  ]);
  expect(changes.map((change) => change.id)).toContain(id);
});

test("giving a restarted node its setting leaves no marker, and a timed revert does", async () => {
  await act({ heat: 5 });
  startOven("b");
  await settle();
  await act({ fan: 2, nodes: ["a"], revertAfter: "15s" });
  await settle(15_000);
  const { changes } = await stage.call("GET", "/apps/bakery/history");
  expect([values("heat"), changes.map(({ actor }) => actor).sort()]).toEqual([
    [5, 5],
    ["Beandeck", "admin@example.test", "admin@example.test"],
  ]);
});

test("a read-only agent is refused in the preview, and the reconciler leaves it alone", async () => {
  await stage.services.db.node.update({ where: { url: "b" }, data: { readOnly: true } });
  expect(await act({ heat: 5, dryRun: true })).toMatchObject({
    results: [{ outcome: "ready" }, { outcome: "refused", reason: expect.stringContaining("agent is read-only") }],
    followUps: [],
  });
  expect(outcomes(await act({ heat: 5 }))).toEqual(["applied", "refused"]);
  for (let round = 0; round < 3; round++) await settle();
  expect([values("heat"), await states()]).toEqual([
    [5, 100],
    ["in-place", "refused"],
  ]);
  expect((await stage.call("GET", "/audit")).items).toHaveLength(1);
  expect(await settingFindings(await loadNodes(stage.services), stage.services)).toMatchObject([
    { evidence: expect.stringMatching(/agent is read-only.*--read-only\.$/), action: undefined },
  ]);
});
