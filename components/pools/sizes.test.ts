import { expect, test } from "vitest";
import { sizesToSend } from "./sizes";

test.each([
  ["10", "5", undefined],
  ["10", " 5 ", undefined],
  ["10", "20", "10"],
  ["8", "5", "8"],
  ["10", "five", "10"],
  ["10", undefined, "10"],
])("with a minimum of 10, the fields %j and %j send the minimum %j", (min, max, sent) => {
  expect(sizesToSend(10, min, max)).toEqual({ min: sent, max });
});
