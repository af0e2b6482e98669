import { expect, test } from "vitest";
import { fieldProblem, problem } from "@/lib/base/http/problem";
import { problemText } from "./problem-text";

const labels = new Map([
  ["max", "Maximum"],
  ["to", "Recipients"],
  ["claim", "Claim name"],
]);

test.each([
  ["max", "Maximum: is too large."],
  ["to.2", "Recipients: is too large."],
  ["rules.0.claim", "Claim name: is too large."],
  ["revertAfter", "Revert after: is too large."],
  ["", "Is too large."],
])("an error in %j reads %j", (field, text) => {
  expect(problemText(fieldProblem(400, field, "is too large"), labels)).toBe(text);
});

test("a problem without fields keeps its own text", () => {
  expect(problemText(problem(409, "Try again."), labels)).toBe("Try again.");
});
