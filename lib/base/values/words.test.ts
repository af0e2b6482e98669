import { expect, test } from "vitest";
import { withFullStop } from "./words";

test("a text gets a full stop only if it lacks one", () => {
  expect(["type=DataSource", "Refused.", "Why? "].map(withFullStop)).toEqual(["type=DataSource.", "Refused.", "Why?"]);
});
