import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSummary } from "../providers/eclipselink-mbeans";
import { parseCacheType } from "./cache-type";
import { formatExpiry, normalizeExpiry, parseExpiry } from "./expiry";

const seeded = { seed: 1, numRuns: 300 };

test.each([
  ["at 3:00", "at 03:00"],
  ["Daily at 23:59:30", "at 23:59:30"],
  [90_000, "1m 30s"],
  ["never", null],
  ['"none"', null],
  ["Duration.ofMinutes(10)", "10m"],
])("the expiry %j is %j", (typed, shown) => {
  expect(normalizeExpiry(typed)._unsafeUnwrap()).toBe(shown);
});

test.each([
  ["1:30", "ambiguous"],
  ["at 24:00", "not a time of day"],
  [0, "from 1 ms"],
])("the expiry %j is refused", (typed, cause) => {
  expect(parseExpiry(typed)._unsafeUnwrapErr()).toContain(cause);
});

test.each(["CacheType.SOFT_WEAK", "org.eclipse.persistence.config.CacheType.SoftWeak", '"SoftWeak"'])(
  "the type %j is SOFT_WEAK",
  (typed) => {
    expect(parseCacheType(typed)._unsafeUnwrap()).toBe("SOFT_WEAK");
  },
);

test("every expiry that is shown can be typed again", () => {
  const time = fc.nat(86_399).map((seconds) => new Date(seconds * 1000).toISOString().slice(11, 19));
  const expiries = fc.oneof(
    time.map((expiresAt) => ({ expiryMs: null, expiresAt })),
    fc.integer({ min: 1, max: 2 ** 38 }).map((expiryMs) => ({ expiryMs, expiresAt: null })),
  );
  fc.assert(
    fc.property(expiries, (expiry) => {
      expect(parseExpiry(formatExpiry(expiry))._unsafeUnwrap()).toEqual(expiry);
    }),
    seeded,
  );
});

const LABELS = ["Class Name", "Parent Class Name", "Cache Type", "Configured Size", "Current Size"];
const cells = (...values) => LABELS.map((label, index) => `${label} : ${values[index] ?? ""}`);

test("a stock summary leaves out embeddables, and gives a subclass its root's cache", () => {
  const caches = parseSummary("unit", [
    cells("a.Tipper", "a.Truck", "", "", 1),
    cells("a.Truck", "a.Vehicle", "", "", 2),
    cells("a.Vehicle", "", "HardWeak", 500, 6),
    cells("a.Address"),
    cells("a.Own", "", "N/A", 10, 0),
  ]);
  expect(caches.map(({ entity, type, size, entries }) => [entity, type, size, entries])).toEqual([
    ["Tipper", "HARD_WEAK", 500, 1],
    ["Truck", "HARD_WEAK", 500, 2],
    ["Vehicle", "HARD_WEAK", 500, 6],
    ["Own", "CUSTOM", 10, 0],
  ]);
});

test("no stock summary, not even one whose parents form a circle, gives a name twice or a size that is no number", () => {
  const value = fc.oneof(fc.constantFrom("a.A", "b.A", "A", "", "7", "-1", "Full"), fc.string());
  fc.assert(
    fc.property(fc.array(fc.array(value, { maxLength: 5 })), (rows) => {
      const caches = parseSummary(
        "unit",
        rows.map((values) => cells(...values)),
      );
      expect(new Set(caches.map(({ entity }) => entity)).size).toBe(caches.length);
      expect(caches.every(({ size, entries }) => size >= 0 && entries >= 0)).toBe(true);
    }),
    seeded,
  );
});
