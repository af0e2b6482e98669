import { expect, test } from "vitest";
import { FeedBudget } from "./feed-budget";

test.each([1, 30, 500, 10_000])("%i busy nodes store fewer than 250 events a second between them", (nodes) => {
  const budget = new FeedBudget();
  for (let id = 0; id < nodes; id++) budget.noteBusy(id);
  const events = budget.limit();
  expect(events).toBeGreaterThan(0);
  expect((nodes * events * 1000) / budget.pauseMs(events)).toBeLessThan(250);
});
