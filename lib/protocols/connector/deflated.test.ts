import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseJson } from "./snapshot";

const wrapped = (bytes: Buffer): string => JSON.stringify({ deflated: bytes.toString("base64url") });

test("a deflated text reads as the plain one does", () => {
  const text = JSON.stringify({ entity: "Größe" });
  expect(parseJson(wrapped(deflateSync(text)))).toEqual(parseJson(text));
});

test("a damaged text is refused, and so is one that inflates beyond reason", () => {
  expect(parseJson(wrapped(deflateSync("[1, 2, 3]").subarray(0, 6))).isErr()).toBe(true);
  expect(parseJson(wrapped(deflateSync(`[${" ".repeat(33 * 1024 * 1024)}]`))).isErr()).toBe(true);
});
