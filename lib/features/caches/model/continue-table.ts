import type { Previous } from "@/lib/engine/readings/probe";
import { verdictOf } from "../staleness/verdict";
import { appendTraffic, type CacheDefinition, type CacheTable, cacheKey, countersAt, tableOf } from "./table";
import { trafficSince } from "./traffic";

/** Gives the table of a poll the recent traffic and the verdicts that follow from the one before. */
export function continueTable(table: CacheTable, previous?: Previous<CacheTable>): CacheTable {
  const { value: before = tableOf([]), ageMs = 0 } = previous ?? {};
  const isUnchanged = areSame(table.constant, before.constant);
  const indexes = new Map(isUnchanged ? [] : before.constant.map((cache, index) => [cacheKey(cache), index]));
  const recent: CacheTable["recent"] = [];
  const rare = { ...table.rare };
  table.constant.forEach((cache, index) => {
    const indexBefore = isUnchanged ? index : indexes.get(cacheKey(cache));
    const counters = indexBefore === undefined ? undefined : countersAt(before, indexBefore);
    appendTraffic(recent, trafficSince(counters, countersAt(table, index), ageMs));
    const check = rare[index]?.check;
    if (check)
      rare[index] = { ...rare[index], verdict: verdictOf(check, before.rare[indexBefore ?? -1]?.verdict, ageMs) };
  });
  return { ...table, constant: isUnchanged ? before.constant : table.constant, recent, rare };
}

/** What was stored may be a copy, such as one that came from the database. Each such pair is compared only once. */
const knownCopies = new WeakMap<CacheDefinition, CacheDefinition>();

function areSame(fresh: CacheDefinition[], stored: CacheDefinition[]): boolean {
  return (
    fresh.length === stored.length &&
    fresh.every((one, index) => {
      const other = stored[index];
      if (one === other) return true;
      if (!other || (knownCopies.get(other) !== one && !haveSameFields(one, other))) return false;
      knownCopies.set(other, one);
      return true;
    })
  );
}

function haveSameFields(fresh: Record<string, unknown>, stored: Record<string, unknown>): boolean {
  for (const field in fresh) {
    const [one, other] = [fresh[field], stored[field]];
    if (one !== other && !(Array.isArray(one) && Array.isArray(other) && one.join("\n") === other.join("\n")))
      return false;
  }
  return true;
}
