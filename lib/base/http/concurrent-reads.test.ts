import { expect, test } from "vitest";
import { limitConcurrentReads } from "./concurrent-reads";

test("reads go four at a time, and neither one that fails nor one that hangs keeps the rest waiting", async () => {
  const inTurn = limitConcurrentReads();
  const begun = [];
  const hanging = (name) => inTurn(() => new Promise(() => begun.push(name)));
  await expect(inTurn(() => Promise.reject(new Error("Boom")))).rejects.toThrow("Boom");

  for (const name of "abcd") hanging(name);
  const last = inTurn(async () => begun.push("e"));
  await new Promise(setImmediate);
  expect(begun.join("")).toBe("abcd");
  expect(await last).toBe(5);
});
