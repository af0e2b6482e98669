import { expect, test } from "vitest";
import { databaseFindings } from "./database-findings";

const QUIET = { queueUsage: 0, maxPreparedTransactions: 0, commitWaiters: [0, 1, 0, 0, 5, 0] };

function kindsWith(method, server) {
  const listener = { unit: "shop", source: "postgresql", method, tables: [], server: { ...QUIET, ...server } };
  return databaseFindings([listener]).map(({ kind, severity }) => `${kind} ${severity}`);
}

test("waiting commits and prepared transactions are blamed on triggers only where there are any", () => {
  const busy = { commitWaiters: [9, 0, 12, 30, 4], maxPreparedTransactions: 10 };
  expect(kindsWith("triggers", {})).toEqual([]);
  expect(kindsWith("triggers", busy)).toEqual([
    "notification.slows-writers warning",
    "notification.prepared-transactions warning",
  ]);
  expect(kindsWith("logical", busy)).toEqual([]);
});

test("a queue that fills is a warning, and then critical", () => {
  expect(kindsWith("logical", { queueUsage: 0.02 })).toEqual(["notification.queue-filling warning"]);
  expect(kindsWith("triggers", { queueUsage: 0.6 })).toEqual(["notification.queue-filling critical"]);
});
