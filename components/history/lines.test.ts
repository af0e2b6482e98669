import { expect, test } from "vitest";
import { linesOf } from "./lines";

const node = (name, joinedAt, retired?) => ({ key: "load", node: name, joinedAt, retired, means: [1], peaks: [1] });
const drawn = (...series) =>
  linesOf({ steps: 1, stepMs: 1, series }, { series: ["load"] }).map(({ name, color, retired }) => [
    name,
    color,
    retired,
  ]);

test("a node keeps its colour when another joins, and when it retires", () => {
  expect(drawn(node("old", 1))).toEqual([["old", 0, false]]);
  expect(drawn(node("new", 2), node("old", 1, true))).toEqual([
    ["new", 1, false],
    ["old", 0, true],
  ]);
});
