import { expect, test } from "vitest";
import { staleLeft, verdictOf } from "./verdict";

const check = (fields) => ({ state: "done", ageMs: 0, population: 100, total: 100, stale: 0, repaired: 0, ...fields });
const FOUND_THREE = check({ stale: 3 });

test.each([
  ["a sample from an older connector", { total: 1 }, 3],
  ["a sample that finds more", { total: 50, stale: 4 }, 4],
  ["a check of the whole cache", {}, 0],
  ["a repair", { stale: 3, repaired: 3 }, 0],
  ["a check that failed", { state: "failed" }, 3],
  ["a sample that compared the known entries", { total: 4, remaining: 0 }, 0],
  ["a refresh of one entry", { stale: 3, remaining: 2 }, 2],
  ["a refresh while the next check runs", { state: "running", remaining: 2 }, 2],
])("of three stale entries, what is left after %s", (_, latest, left) => {
  expect(staleLeft(verdictOf(check(latest), FOUND_THREE, 5_000))).toBe(left);
});

test("a verdict lasts an hour", () => {
  expect(verdictOf(check({ state: "running" }), FOUND_THREE, 3_600_000)).toBeNull();
  expect(staleLeft(verdictOf(check({ total: 1 }), FOUND_THREE, 3_600_000))).toBe(0);
});
