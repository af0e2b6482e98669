import { expect, test } from "vitest";
import { formatTimeLeft } from "./duration";

test.each([
  [7_199_000, "2h"],
  [7_200_900, "2h"],
  [7_140_000, "1h 59m"],
  [172_799_000, "2d"],
  [119_000, "1m 59s"],
  [14_600, "15s"],
])("%i ms from now is in %s", (ms, text) => expect(formatTimeLeft(ms)).toBe(text));
