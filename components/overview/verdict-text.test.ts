import { expect, test } from "vitest";
import { verdictOn } from "./verdict-text";

const app = (name, statuses, critical = 0, warning = 0) => ({
  name,
  nodes: statuses.map((status) => ({ node: name, status })),
  findingCounts: { critical, warning, advice: 9 },
});

test.each([
  [[app("a", ["up"])], "good", "All is well", "1 of 1 node up"],
  [[app("a", ["up", "pending"])], "neutral", "Some nodes have not been polled yet", "1 of 2 nodes up"],
  [[app("a", ["up"], 0, 2)], "warn", "Nothing is critical", "1 of 1 node up · 2 warnings"],
  [[app("a", [], 1)], "bad", "a has no node left", "0 of 0 nodes up · 1 critical"],
  [[app("dismissed", ["unreachable"])], "warn", "Nothing is critical", "0 of 1 node up"],
  [
    [app("a", ["up", "unreachable"], 1, 1), app("b", ["unreachable"], 1), app("c", ["pending", "up"], 2)],
    "bad",
    "b does not answer; a and c need attention now",
    "2 of 5 nodes up · 4 critical · 1 warning",
  ],
])("the overview's first line: %#", (apps, tone, headline, tally) => {
  expect(verdictOn(apps)).toEqual({ tone, headline, tally });
});
