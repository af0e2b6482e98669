import { expect, test } from "vitest";
import { byMapping } from "../analysis/relations";
import { longHeldFindings } from "./long-held";
import { nPlusOneFindings } from "./n-plus-one";

const SITE = "com.acme.Orders.list(Orders.java:12)";
const LOOP = {
  parentSql: "select b1_0.id,b1_0.author_id from lib.book b1_0",
  sql: "select a1_0.id from lib.author a1_0 where a1_0.id=?",
  callSite: SITE,
  ...{ units: 10, statements: 200, totalMs: 400, writes: 0, firstSeenMsAgo: 60_000, lastSeenMsAgo: 0 },
  keys: { capacity: 1_024, lookups: 100, repeated: 80 },
};
const loopFindings = (more) => nPlusOneFindings([{ pool: "main", loops: [{ ...LOOP, ...more }] }]);
const MAPPINGS = [
  { relation: "Book.author", entity: "Author", ownerTable: "lib.Book", table: 'lib."author"', column: "id" },
  { relation: "Prize.winner", entity: "Author", ownerTable: "prize", table: "author", column: "id" },
];

test("an N+1 has its relation, call site, cost and fixes", () => {
  const [finding] = loopFindings({ relation: byMapping(MAPPINGS, LOOP) });
  expect(finding.title).toBe("Orders.list loads Book.author row by row");
  expect(finding.evidence).toMatch(
    /about 20 statements.*loses 38 ms each time.*Orders\.java:12.*Author entities would have answered 80\.0%.*32 ms/,
  );
  expect(finding.snippet.text).toMatch(/join fetch o\.author.*class Author.*@BatchSize\(size = 20\)/s);
});

test("a statement of plain JDBC is given no relation of Hibernate's", () => {
  expect(byMapping(MAPPINGS, { ...LOOP, sql: "select id from author a where a.id = ?" })).toBeUndefined();
});

test.each([
  ["a batch job", { writes: 190 }],
  ["pages by offset", { sql: "select id from book order by id limit ? offset ?" }],
  ["pages by key", { sql: "select id from book where id > ? order by id limit ?" }],
  ["batch fetching", { sql: "select a1_0.id from author a1_0 where a1_0.id in (?)" }],
  ["batch fetching by array", { sql: "select a1_0.id from author a1_0 where a1_0.id = any (?)" }],
  ["a cache that warms up once", { units: 2 }],
  ["a loop that has not run for days", { lastSeenMsAgo: 2e8 }],
])("%s is no N+1", (_, more) => {
  expect(loopFindings(more)).toEqual([]);
});

const oldest = (state, stateMs, threadEnded = false) => ({
  holding: 2,
  oldest: { state, stateMs, heldMs: stateMs, threadEnded },
});

test.each([
  ["unused for a minute", oldest("idle-in-transaction", 60_000), 0, "holds on to"],
  ["unused briefly", oldest("idle", 5_000), 0, undefined],
  ["unused briefly while threads wait", oldest("idle", 5_000), 3, "holds on to"],
  ["whose thread has ended", oldest("idle", 5_000, true), 0, "leaks"],
  ["in a slow statement", oldest("executing", 600_000), 3, undefined],
  ["often held across slow work", { returned: 3, heldMs: 6_000, databaseMs: 10 }, 0, "holds on to"],
  ["often held for slow statements", { returned: 3, heldMs: 6_000, databaseMs: 5_900 }, 0, undefined],
])("a connection %s", (_, hold, waiting, verb) => {
  const longHolds = [{ callSite: SITE, holding: 0, oldest: null, returned: 0, heldMs: 0, databaseMs: 0, ...hold }];
  const findings = longHeldFindings([
    { node: "a", name: "main", unit: null, waiting, capabilities: ["pool.statements"], usage: { longHolds } },
  ]);
  expect(findings.map(({ title }) => title)).toEqual(verb ? [`Orders.list ${verb} connections of the pool main`] : []);
});
