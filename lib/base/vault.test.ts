import { expect, test } from "vitest";
import { Vault } from "./vault";

const vault = new Vault("a".repeat(32));
const encrypted = vault.encrypt("pässword", "http://a/");

test("an encrypted value is decrypted with its key and its context", () => {
  expect(new Vault("a".repeat(32)).decrypt(encrypted, "http://a/")).toBe("pässword");
  expect(vault.encrypt("pässword", "http://a/")).not.toBe(encrypted);
});

test("it opens for no other key or context, nor when it was altered", () => {
  const [format, nonce, , tag] = encrypted.split(".");
  expect(new Vault("b".repeat(32)).decrypt(encrypted, "http://a/")).toBeUndefined();
  expect(vault.decrypt(encrypted, "http://b/")).toBeUndefined();
  expect(vault.decrypt([format, nonce, "AAAA", tag].join("."), "http://a/")).toBeUndefined();
  expect(vault.decrypt("plain", "http://a/")).toBeUndefined();
});
