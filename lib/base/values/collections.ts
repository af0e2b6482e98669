export type NonEmpty<T> = [T, ...T[]];

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): NonEmpty<T>[] {
  const groups = new Map<string, NonEmpty<T>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/** The item whose key the most items share; the first of them on a tie. */
export function mostCommon<T>(items: NonEmpty<T>, keyOf: (item: T) => string): T {
  return groupBy(items, keyOf).reduce((best, group) => (group.length > best.length ? group : best))[0];
}

/** The sum of the amounts that are known, or null when none is. */
export function sumKnown<T>(items: readonly T[], amountOf: (item: T) => number | null): number | null {
  let total: number | null = null;
  for (const item of items) {
    const amount = amountOf(item);
    if (amount != null) total = (total ?? 0) + amount;
  }
  return total;
}

/**
 * Adds fields to an object that the caller has just made. For the rows of a poll it stands in for `{ ...row, more }`,
 * with which V8 gives every result a hidden class of its own, at many times the time and the memory.
 */
export function extended<Row extends object, More extends object>(row: Row, more: More): Row & More {
  return Object.assign(row, more);
}
