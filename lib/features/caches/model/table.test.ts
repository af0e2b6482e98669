import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "@/lib/engine/readings/packing";
import { cacheProbe } from "../probe";
import { continueTable } from "./continue-table";
import { cachesIn, joinTables, tableOf } from "./table";

const BOOK = {
  ...{
    entity: "Book",
    class: "shop.Book",
    unit: "shop",
    epoch: "first",
    connector: true,
    type: "SOFT_WEAK",
    size: 100,
  },
  ...{ expiryMs: null, expiresAt: null, idleMs: null, versioned: true, referrers: [], flags: [], unknown: [] },
  ...{ entries: 1, hits: 0, misses: 0, lockFailures: null, check: null },
};
const REVIEW = { ...BOOK, entity: "Review", class: "shop.Review" };
const NO_HISTORY = { recent: { hits: 0, misses: 0, seconds: 0 }, verdict: null };

function stored(value) {
  const { bytes, sharedFrames } = pack({ caches: { last: { at: 1, value } } });
  return unpack(Buffer.concat([bytes, ...sharedFrames])).readings.caches.last.value;
}

const after = (before, ...caches) => continueTable(tableOf(caches), { value: before, ageMs: 5_000 });

test("caches come back from joined and stored tables as they went in", () => {
  const changes = fc.record(
    {
      entity: fc.string(),
      epoch: fc.constantFrom("a", "b"),
      hits: fc.option(fc.nat()),
      deadKeys: fc.nat(),
      missMs: fc.option(fc.nat()),
    },
    { requiredKeys: [] },
  );
  const property = fc.property(fc.array(fc.array(changes)), (groups) => {
    const caches = groups.map((group) => group.map((change) => ({ ...BOOK, ...change })));
    expect(cachesIn(stored(joinTables(caches.map(tableOf))))).toEqual(
      caches.flat().map((cache) => ({ ...cache, ...NO_HISTORY })),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

test("the definitions are carried over until a setting changes, also from a copy that was stored", () => {
  const before = stored(tableOf([BOOK, REVIEW]));
  expect(after(before, { ...BOOK, hits: 9 }, REVIEW).constant).toBe(before.constant);
  expect(after(before, { ...BOOK, size: 200 }, REVIEW).constant[0].size).toBe(200);
  expect(after(before, { ...BOOK, flags: ["alwaysRefresh"] }, REVIEW).constant[0].flags).toEqual(["alwaysRefresh"]);
});

test("recent traffic follows a cache that has moved, and starts again with a new epoch", () => {
  const before = tableOf([
    { ...BOOK, hits: 10 },
    { ...REVIEW, hits: 50 },
  ]);
  const [review, book] = cachesIn(after(before, { ...REVIEW, hits: 57 }, { ...BOOK, hits: 12, epoch: "second" }));
  expect(review.recent).toEqual({ hits: 7, misses: 0, seconds: 5 });
  expect(book.recent).toEqual(NO_HISTORY.recent);
});

test("the list that the first release stored becomes a table", () => {
  const listed = [{ ...BOOK, recent: { hits: 1.25, misses: 0.001, seconds: 9.5 }, verdict: null }];
  expect(cachesIn(cacheProbe.upgrade(listed))).toEqual(listed);
});
