import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { idOfToken, looksLikeToken } from "./token-id";

const token = `eyJhbGciOiJSUzI1NiJ9.${"a".repeat(60)}.c2ln-_`;
const id = createHash("sha256").update(token).digest("hex").slice(0, 32);

test.each([
  token,
  ` ${token}\n`,
  `Bearer ${token}`,
  `"Authorization: bearer ${token}"`,
  `"${token}",`,
  `${token.slice(0, 40)}\n${token.slice(40)}`,
])("a token is found however it was copied (%#)", (pasted) => {
  expect([looksLikeToken(pasted), idOfToken(pasted)]).toEqual([true, id]);
});

test("an id stays an id, and a name is no token", () => {
  expect(idOfToken(id)).toBe(id);
  expect([id, "buyer1", `${"a".repeat(60)}@example.test`].some(looksLikeToken)).toBe(false);
});
