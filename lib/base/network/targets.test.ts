import { expect, test } from "vitest";
import { parseAgentUrl } from "@/lib/base/jolokia/address";
import { ANYWHERE, parseTargets, refusalOf } from "./targets";

// The guard is a pure function, and nothing here opens a connection.

const allowing = (text) => parseTargets(text)._unsafeUnwrap();

test.each([
  "169.254.169.254",
  "169.254.0.1",
  "::ffff:169.254.169.254",
  "::ffff:a9fe:a9fe",
  "64:ff9b::a9fe:a9fe",
  "fe80::1",
  "FE80::1%eth0",
  "febf::1",
  "fd00:ec2::254",
  "100.100.100.200",
])("%s is refused, whatever the name and the list say", (address) => {
  for (const targets of [ANYWHERE, allowing("0.0.0.0/0, ::/0, jvm.example.test")]) {
    expect(refusalOf("jvm.example.test", ["10.0.0.1", address], targets)).toContain(`resolves to ${address}`);
  }
});

test.each(["2852039166", "0xA9FEA9FE", "0251.0376.0251.0376", "169.254.43518"])(
  "the spelling %s reaches the guard as the address that it is",
  (spelling) => {
    const { hostname } = new URL(parseAgentUrl(spelling)._unsafeUnwrap());
    expect(refusalOf(hostname, [hostname], ANYWHERE)).toMatch(/^169.254.169.254 is a link-local/);
  },
);

test.each(["127.0.0.1", "::1", "10.1.2.3", "169.253.255.255", "169.255.0.0", "fec0::1"])(
  "%s is allowed where there is no list",
  (address) => expect(refusalOf(address, [address], ANYWHERE)).toBeUndefined(),
);

test.each([
  ["10.9.8.7", ["10.9.8.7"], true],
  ["any.test", ["10.0.0.1", "::ffff:10.0.0.2", "fd00::7"], true],
  ["any.test", ["10.0.0.1", "11.0.0.1"], false],
  ["Shop.SVC.test.", ["192.0.2.1"], true],
  ["svc.test", ["192.0.2.1"], false],
  ["notsvc.test", ["192.0.2.1"], false],
  ["hooks.example.test", ["192.0.2.1"], true],
  ["hooks.example.test.other.test", ["192.0.2.1"], false],
  ["localhost", ["127.0.0.1"], false],
])("with a list, %s at %j is allowed: %s", (host, addresses, allowed) => {
  const targets = allowing(" 10.0.0.0/8,*.svc.test\nHooks.Example.test fd00::7 ");
  expect(refusalOf(host, addresses, targets)).toEqual(allowed ? undefined : expect.stringContaining("ALLOWED_TARGETS"));
});

test.each(["10.0.0.0/33", "10.0.0", "10.0.0.256", "http://a.test", "a.test:80", "*", "a.*.test", "::/129"])(
  "the entry %s is refused by name",
  (entry) => expect(parseTargets(`a.test, ${entry}`)._unsafeUnwrapErr()).toContain(`"${entry}" is not`),
);

test.each(["file:///etc/passwd", "ftp://a.test", "gopher://a.test", "ws://a.test"])("%s is no agent", (url) =>
  expect(parseAgentUrl(url)._unsafeUnwrapErr()).toContain("http"),
);
