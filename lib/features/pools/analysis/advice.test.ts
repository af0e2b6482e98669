import { expect, test } from "vitest";
import { excessesOf, mostAllowed } from "../database-limit";
import { adviseSize } from "./advice";
import { adviceFor, predict } from "./sizing";

const QUEUEING = [
  [2, 500],
  [10, 200],
  [14, 295],
  [40, 5],
];

/** Each level is [connections in use, milliseconds held, milliseconds in the database], for 500 loans. */
function demand(wanted, levels = [], max = 10) {
  const column = (of) => levels.map((level) => [level[0], 500 * of(level)]);
  return {
    max,
    measuredMs: 3_600_000,
    wanted,
    loans: column(() => 1),
    heldMicros: column((level) => level[1] * 1_000),
    databaseMicros: column((level) => level[2] * 1_000),
  };
}

test.each([
  ["too few borrows", demand([[1, 99]]), "too-little-data", undefined],
  [
    "a pool that is never half full",
    demand(
      [
        [1, 900],
        [4, 1],
      ],
      [],
      50,
    ),
    "shrink",
    6,
  ],
  [
    "a pool that is nearly full at times",
    demand([
      [1, 900],
      [9, 1],
    ]),
    "enough",
    undefined,
  ],
  [
    "a queue in front of a database with room",
    demand(QUEUEING, [
      [2, 11, 10],
      [10, 13, 12],
    ]),
    "grow",
    14,
  ],
  [
    "a queue in front of a database that slows down",
    demand(QUEUEING, [
      [2, 11, 10],
      [10, 50, 49],
    ]),
    "database-is-the-limit",
    undefined,
  ],
  [
    "a queue behind holders that do other work",
    demand(QUEUEING, [
      [2, 11, 1],
      [10, 500, 5],
    ]),
    "grow",
    14,
  ],
  ["a very long queue", demand([[200, 500]]), "grow", 20],
])("%s", (_, measured, kind, max) => {
  const advice = adviseSize([measured]);
  expect([advice.kind, advice.max]).toEqual([kind, max]);
});

const on = (node, name, max, server = "one") => ({ node, name, max, database: { server, maxConnections: 30 } });

test("the advice stays within the database's connections", () => {
  const pools = [on("a", "main", 10), on("b", "main", 10), on("a", "reports", 6), on("a", "other", 25, "two")];
  expect(mostAllowed("main", pools)).toBe(12);
  expect(adviceFor("main", [demand(QUEUEING)], pools).max).toBe(12);
  expect(adviseSize([demand(QUEUEING)], 10).title).toContain("no connections left");
  expect(excessesOf(pools)).toEqual([]);
  expect(excessesOf([...pools, on("c", "main", 10)])).toMatchObject([{ total: 36, maxConnections: 30 }]);
});

test("a quiet node does not hide one that is short", () => {
  expect(adviseSize([demand([[1, 1_000_000]]), demand(QUEUEING)])).toMatchObject({ kind: "grow", max: 14 });
});

test("a trial on one of two nodes does not change the advice", () => {
  const trial = { ...demand([[3, 500]], [], 14), measuredMs: 5_000 };
  expect(adviceFor("main", [trial, demand(QUEUEING)], []).title).toBe("Raise the maximum from 10 to 14");
});

test("the prediction is the share of borrows that wanted more than the new size", () => {
  expect(predict("main", demand(QUEUEING), 14)).toMatchObject({ before: 0.3, predicted: 0.005 });
  expect(predict("main", demand([[1, 5]]), 14)).toBeUndefined();
});
