import { expect, test } from "vitest";
import { isRevocable } from "./token";

test.each([
  ["jwt", "expired", -50, true],
  ["jwt", "expired", -70, false],
  ["jwt", "replaced", -50, true],
  ["jwt", "revoked", 100, false],
  ["opaque", "expired", -1, false],
  ["opaque", "replaced", 100, false],
  ["opaque", "active", 100, true],
])("a %s token that is %s, with an expiry %i s from now, is revocable: %s", (format, status, seconds, expected) => {
  expect(isRevocable({ format, status, expiresAt: new Date(Date.now() + seconds * 1000).toISOString() })).toBe(
    expected,
  );
});
