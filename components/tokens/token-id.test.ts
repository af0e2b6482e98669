import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { holdsToken } from "./pasted-token";
import { idsOfPasted } from "./token-id";

const idOf = (token) => createHash("sha256").update(token).digest("hex").slice(0, 32);

describe.each([
  ["a JWT", `eyJhbGciOiJSUzI1NiJ9.${"a".repeat(60)}.c2ln-_`],
  ["an opaque token", `-${"Zx9_".repeat(31)}abc`],
  ["a token in padded Base64", `${"a+/B".repeat(20)}cd==`],
])("%s is found", (_, token) => {
  test.each([
    token,
    ` ${token}\n`,
    `\u00a0${token}\u200b`,
    `Bearer ${token}`,
    `"Authorization: bearer ${token}"`,
    `"${token}",`,
    `${token.slice(0, 40)}\n${token.slice(40)}`,
    `Bearer ${token.slice(0, 8)} ${token.slice(8, 48)} ${token.slice(48)}`,
    `"access_token":"${token}"`,
    JSON.stringify({ refresh_token: "r".repeat(128), access_token: token, token_type: "Bearer", expires_in: 299 }),
    JSON.stringify(JSON.stringify({ accessToken: token })),
    `access_token=${token}`,
    `https://shop.example.test/callback#${new URLSearchParams({ state: "xyz", access_token: token, scope: "read" })}`,
    `curl -H 'Authorization: Bearer ${token}' https://shop.example.test/orders`,
    `curl -d token=${token} -u client:secret`,
    `--oauth2-bearer ${token} -v`,
    `export TOKEN=${token};`,
    `Why does ${token} fail`,
    `The token is ${token}.`,
    `${token}==`.replace(/={3,}$/, "=="),
  ])("however it was copied (%#)", (pasted) => {
    expect(holdsToken(pasted)).toBe(true);
    expect(idsOfPasted(pasted)).toContain(idOf(token));
  });
});

test("the access token of a token response comes first", () => {
  const response = JSON.stringify({ refresh_token: "r".repeat(128), access_token: "a".repeat(128) });
  expect(idsOfPasted(response)[0]).toBe(idOf("a".repeat(128)));
});

test("a short token is known by its label, and a part of a JWT by its start", () => {
  const short = "0123456789abcdef0123456789abcdef";
  expect([`access_token=${short}`, "eyJhbGciOiJSUzI1NiJ9.eyJz"].map(holdsToken)).toEqual([true, true]);
  expect(idsOfPasted(`access_token=${short}`)).not.toContain(short);
});

test("an id is tried as an id too, and a name is no token", () => {
  const id = idOf("any");
  expect(idsOfPasted(` ${id.toUpperCase()} `)).toContain(id);
  const names = [
    id,
    "buyer1",
    "token-service",
    "3f2b8c1e-7a4d-4e0b-9c55-0d6f1a2b3c4d",
    `${"a".repeat(70)}@example.test`,
    `https://clients.example.test/${"metadata/".repeat(8)}client.json`,
  ];
  expect(names.filter(holdsToken)).toEqual([]);
});
