import { expect, test } from "vitest";
import { persistenceXml } from "./export";
import { judge } from "./judge";
import { NO_LAYERS } from "./layers";

const desired = { type: "FULL", size: 500 };
const given = (held, refusals = 0) => {
  const overrides = Object.entries(held).flatMap(([field, value]) =>
    value === desired[field] ? [] : [{ field, value }],
  );
  return { ...NO_LAYERS, held, overrides, refusals, reason: null };
};

test.each([
  ["a restarted node with the values", { present: desired }, "in-place", {}],
  ["a restarted node without the size", { present: { type: "FULL", size: 1 } }, "owed", { size: 500 }],
  ["a restarted node without either", { present: { type: "SOFT", size: 1 } }, "held-back", { size: 500 }],
  ["the same, opted in", { present: { type: "SOFT", size: 1 }, unattendedTypeChanges: true }, "owed", desired],
  ["a change for now", { present: { type: "FULL", size: 9 }, record: given({ size: 9 }) }, "temporary", {}],
  ["one that was put back by hand", { present: desired, record: given({ size: 9 }) }, "in-place", {}],
  ["an outside change", { present: { type: "FULL", size: 1 }, record: given(desired) }, "drifted", {}],
  [
    "an outside change to a trial",
    { present: { type: "FULL", size: 1 }, record: given({ size: 9 }), restoreDrift: true },
    "drifted",
    { size: 9 },
  ],
  [
    "an outside type change",
    { present: { type: "SOFT", size: 500 }, record: given(desired), restoreDrift: true },
    "held-back",
    {},
  ],
  ["a second refusal", { present: { type: "FULL", size: 1 }, record: given({}, 2) }, "owed", { size: 500 }],
  ["a third", { present: { type: "FULL", size: 1 }, record: given({}, 3) }, "refused", {}],
])("%s", (_, { present, record, ...policy }, state, due) => {
  const standing = judge({
    kept: desired,
    present,
    layers: record ?? NO_LAYERS,
    refused: record,
    policy,
    hazard: (field) => (field === "type" ? "Risky." : undefined),
  });
  expect([standing.state, standing.due]).toEqual([state, due]);
});

test("names stay text in the export", () => {
  const xml = persistenceXml([{ unit: '"><x', properties: { "a<&": 1 }, notes: ["---> <b>"] }]);
  expect(xml).toBe(`<persistence-unit name="&#34;>&#60;x">
  <properties>
    <property name="a&#60;&#38;" value="1"/>
    <!-- - - -> <b> -->
  </properties>
</persistence-unit>`);
});
