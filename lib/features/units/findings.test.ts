import { expect, test } from "vitest";
import { unitFindings } from "./findings";
import { setupOf } from "./setup";

const TUNED = {
  statementCache: { available: true, enabled: true, size: 50 },
  weaving: "on",
  tuner: null,
  batchWriting: "JDBC",
  logLevel: "WARNING",
};
const books = (count) => ({ sql: "SELECT * FROM BOOK", entity: "Book", relation: null, count });
const authors = (count, relation = "Book.author") => ({
  sql: "SELECT * FROM AUTHOR",
  entity: "Author",
  relation,
  count,
});
const update = { sql: "UPDATE BOOK SET X = ?", entity: "Book", relation: null, count: 900 };

test.each([
  ["a tuned unit", {}, [books(10), update], []],
  ["an external pool", { statementCache: { available: false, enabled: false } }, [], []],
  ["no batching and no writes", { batchWriting: null }, [books(10)], []],
  ["no batching", { batchWriting: null }, [update], ["unit.batch-writing-off"]],
  ["a level that a framework overrules", { logLevel: "ALL", live: { logLevel: false } }, [], []],
  ["a fine level", { logLevel: "FINER" }, [], ["unit.fine-logging"]],
  ["twenty loads a query", {}, [books(10), update, authors(200)], ["unit.single-row-loads"]],
  ["one load a query", {}, [books(500), authors(500)], []],
  ["loads that are finds", {}, [books(10), authors(900, null)], []],
  ["loads through cached owners", {}, [authors(900)], []],
])("%s", (_, details, queries, kinds) => {
  const findings = unitFindings([{ ...setupOf("library", { ...TUNED, ...details }, queries), node: "one" }]);
  expect(findings.map(({ kind }) => kind)).toEqual(kinds);
});
