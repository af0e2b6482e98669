import { expect, test } from "vitest";
import { Vault } from "./vault";

const vault = new Vault("a".repeat(32));
const sealed = vault.seal("pässword", "http://a/");

test("a sealed value opens with its key and its context", () => {
  expect(new Vault("a".repeat(32)).open(sealed, "http://a/")).toBe("pässword");
  expect(vault.seal("pässword", "http://a/")).not.toBe(sealed);
});

test("it opens for no other key or context, nor when it was altered", () => {
  const [format, nonce, , tag] = sealed.split(".");
  expect(new Vault("b".repeat(32)).open(sealed, "http://a/")).toBeUndefined();
  expect(vault.open(sealed, "http://b/")).toBeUndefined();
  expect(vault.open([format, nonce, "AAAA", tag].join("."), "http://a/")).toBeUndefined();
  expect(vault.open("plain", "http://a/")).toBeUndefined();
});
