import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { reviewIds, zipf } from "./zipf";

const READS_IN_30_SECONDS = 40 * 30;

function repeatableRandom(): () => number {
  let draw = 0;
  return () => createHash("sha256").update(String(draw++)).digest().readUInt32BE() / 2 ** 32;
}

/** The hit rate of an empty least-recently-used cache over `reads` reads, after `warmUp` that do not count. */
function hitRate(size: number, warmUp: number, reads: number): number {
  const nextId = reviewIds(repeatableRandom());
  const cache = new Set<number>();
  let hits = 0;
  for (let read = 0; read < warmUp + reads; read++) {
    const id = nextId();
    if (cache.delete(id) && read >= warmUp) hits++;
    cache.add(id);
    if (cache.size > size) cache.delete(cache.values().next().value ?? 0);
  }
  return hits / reads;
}

test("draws ids from 1 to the count", () => {
  expect(zipf(50, 1, () => 0)()).toBe(1);
  expect(zipf(50, 1, () => 1 - Number.EPSILON)()).toBe(50);
});

test("a cache of 100 is plainly too small for the reviews", () => {
  const rate = hitRate(100, 1000, 10_000);
  expect(rate).toBeGreaterThan(0.35);
  expect(rate).toBeLessThan(0.5);
});

test("a cache of 5,000 shows its gain within 30 seconds, even from empty", () => {
  expect(hitRate(5000, READS_IN_30_SECONDS - 400, 400)).toBeGreaterThan(0.75);
});
