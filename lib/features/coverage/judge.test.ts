import { expect, test } from "vitest";
import { coverageOf } from "./judge";

const plain = {
  ...{ node: "a", unit: "u", entity: "Order", type: "FULL", isolation: "SHARED", versioned: false },
  ...{
    expiryMs: null,
    expiresAt: null,
    coordination: null,
    coordinationType: "SEND_OBJECT_CHANGES",
    notifications: null,
  },
  ...{ tables: ["orders", "order_notes"], collections: ["lines"] },
};

const listener = (source, state = "listening") => ({
  notifications: { source, state, tables: [{ table: "orders", entities: ["Order"], registered: true }] },
});

function verdict(changes, nodeCount = 2) {
  const [{ keptFreshBy, holes }] = coverageOf(
    changes.map((change) => ({ ...plain, ...change })),
    nodeCount,
  );
  return [keptFreshBy.join(), holes.map(({ kind, severity }) => `${severity} ${kind}`).join()];
}

test.each([
  ["nothing", [{}], ["", "warning no-plan"]],
  ["an expiry", [{ expiresAt: "03:00:00" }], ["expiry", ""]],
  ["an expiry on one node only", [{ expiryMs: 1000 }, {}], ["", "warning no-plan"]],
  ["an unknown expiry", [{ expiryUnknown: true }, { expiryMs: 1000 }], ["", ""]],
  ["an unknown expiry on one node and none on the other", [{ expiryUnknown: true }, {}], ["", "warning no-plan"]],
  ["only a time to idle", [{ idleMs: 1000 }], ["", "warning no-plan"]],
  ["coordination", [{ coordination: {} }], ["coordination", "advice outside-writes"]],
  ["coordination that it opts out of", [{ coordination: {}, coordinationType: "NONE" }], ["", "warning no-plan"]],
  ["PostgreSQL", [listener("postgresql")], ["notification", ""]],
  ["a failed listener", [listener("postgresql", "failed")], ["notification", "warning notification-down"]],
  ["Oracle and no version", [listener("oracle")], ["notification", "warning secondary-table,warning collection"]],
  [
    "Oracle and a version",
    [{ ...listener("oracle"), versioned: true }],
    ["notification", "advice secondary-table,advice collection"],
  ],
])("on two nodes, an entity with %s", (_, changes, expected) => {
  expect(verdict(changes)).toEqual(expected);
});

test("one node alone needs no plan for its own writes", () => {
  expect(verdict([{}], 1)).toEqual(["", "advice outside-writes"]);
});

test("what is not cached cannot go stale", () => {
  expect(
    coverageOf(
      [
        { ...plain, type: "NONE" },
        { ...plain, isolation: "ISOLATED" },
      ],
      2,
    ),
  ).toEqual([]);
});
