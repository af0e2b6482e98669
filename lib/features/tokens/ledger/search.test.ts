import { expect, test } from "vitest";
import { mergePages } from "./search";

const page = (more, ...tokens) => ({
  more,
  tokens: tokens.map(([issuedAt, id]) => ({ issuedAt, id, expiresAt: null })),
});

test("the pages of separate ledgers merge newest first, and the cursor goes on after the last shown", () => {
  const merged = mergePages([page(false, [30, "a"], [10, "d"]), page(false, [30, "b"], [20, "c"])], 3);
  expect(merged.items.map(({ id }) => id)).toEqual(["b", "a", "c"]);
  expect(merged.nextCursor).toBe("20-c");
});

test("there is a next page only when some ledger has more", () => {
  expect(mergePages([page(false, [1, "a"])], 1).nextCursor).toBeUndefined();
  expect(mergePages([page(true, [1, "a"])], 1).nextCursor).toBe("1-a");
});
