import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeCertificates } from "@/e2e/support/certificates";
import { validate } from "@/lib/base/http/problem";
import { Vault } from "@/lib/base/vault";
import { decryptAddress, encryptAddress } from "@/lib/engine/fleet/connect";
import { AddressInput, editedAddress, wholeAddress } from "./address-input";

const directory = mkdtempSync(join(tmpdir(), "beandeck-pem-"));
const { ca, server, client } = makeCertificates(directory, "agent.test");
rmSync(directory, { recursive: true });

const url = "https://agent.test/jolokia/";
const vault = new Vault("s".repeat(32));
const parse = (input) => validate(AddressInput, { url, ...input }).andThen(wholeAddress);
const full = parse({ token: "t0ken", ca: ca.cert, clientCert: client.cert, clientKey: client.key })._unsafeUnwrap();
const stored = encryptAddress(vault, full);

test.each([
  ["ca: must be PEM text", { ca: "/etc/ca.pem" }],
  ["ca: holds a certificate that is damaged", { ca: ca.cert.replace(/\n.{40}/, "\n") }],
  ["clientCert: holds a private key", { clientCert: client.cert + client.key, clientKey: client.key }],
  ["clientKey: is required", { clientCert: client.cert }],
  ["clientKey: is not the key", { clientCert: client.cert, clientKey: server.key }],
  ["clientKey: has a passphrase", { clientKey: client.key.replaceAll("PRIVATE", "ENCRYPTED PRIVATE") }],
  ["ca: needs an address that starts with https", { url: "agent.test", ca: ca.cert }],
  ["token: must be the token alone", { token: "Bearer abc" }],
  ["token: cannot be sent together", { token: "abc", user: "u" }],
  ["originHeader: must be a scheme and a host", { originHeader: "localhost" }],
  ["originHeader: must be a scheme and a host", { originHeader: "http://localhost\r\nCookie: a" }],
  ["serverName: must be a host name", { serverName: "127.0.0.1" }],
])("%s", (message, input) => {
  expect(parse(input)._unsafeUnwrapErr().detail).toContain(message);
});

test("PEM that is indented, has CRLF or has text around it reads the same", () => {
  const pasted = (pem) => `subject=x\r\n${pem.replace(/^/gm, "  ").replaceAll("\n", "\r\n")}`;
  const input = {
    token: " t0ken\n",
    ca: pasted(ca.cert),
    clientCert: pasted(client.cert),
    clientKey: pasted(client.key),
  };
  expect(parse(input)._unsafeUnwrap()).toEqual(full);
});

test("a secret opens only for its address and its purpose", () => {
  expect(decryptAddress(vault, stored)._unsafeUnwrap()).toEqual(full);
  expect(decryptAddress(vault, { ...stored, url: "https://other.test/jolokia/" }).isErr()).toBe(true);
  expect(decryptAddress(vault, { ...stored, sealedToken: stored.sealedClientKey }).isErr()).toBe(true);
});

test("an edit keeps secrets at the same address, and asks for each again at another", () => {
  const edit = (input) =>
    editedAddress(vault, input, stored).match(
      (address) => address,
      ({ detail }) => detail,
    );
  const moved = { url: "https://other.test/jolokia/" };
  expect(edit({})).toEqual(full);
  expect(edit(moved)).toMatch(/^token: must be entered again/);
  expect(edit({ ...moved, token: "new" })).toMatch(/^clientKey: must be entered again/);
  expect(edit({ ...moved, token: null, clientCert: null })).toMatchObject({
    token: null,
    clientKey: null,
    ca: full.ca,
  });
});
