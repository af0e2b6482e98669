import { expect, test } from "vitest";
import { SharedAnswers } from "./shared-answers";

test("viewers share a search until a node is polled again", async () => {
  const shared = new SharedAnswers();
  let searches = 0;
  const ask = (answeredAt, question) =>
    shared.get([{ id: 1, status: "up", answeredAt: new Date(answeredAt) }], question, async () => ++searches);
  expect(await Promise.all([ask(0, "a"), ask(0, "a"), ask(0, "b"), ask(5_000, "a")])).toEqual([1, 1, 2, 3]);
  expect(await ask(0, "a")).toBe(3);
});
