import { expect, test } from "vitest";
import { allClear } from "./all-clear";

test.each([
  [["up"], "good", "No problems found."],
  [["up", "pending"], "neutral", "No problems found so far. Some nodes have not been polled yet."],
  [["up", "unreachable", "pending"], "warn", "shop-2 is unreachable, and its finding was dismissed."],
])("with no open finding and nodes that are %j", (statuses, tone, text) => {
  const nodes = statuses.map((status, index) => ({ node: `shop-${index + 1}`, status }));
  expect(allClear([{ nodes }])).toEqual({ tone, text });
});
