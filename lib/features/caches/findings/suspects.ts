import { distinct } from "@/lib/base/values/collections";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Adjustments } from "@/lib/services/desired-settings/adjustments";
import { isSized } from "../model/cache-type";
import { isApplicationCache } from "../model/capabilities";
import { type CacheDefinition, type CacheTable, cacheKey } from "../model/table";
import { cacheProbe } from "../probe";
import { hasCurve, LARGE_CACHE, sizingProbe } from "../sizing/probe";
import { SETTINGS } from "../view";

/**
 * Tells the caches that a finding could be about from the many that are in order, whose views need not be built at
 * every poll. A new kind of finding may need a condition here.
 */
export function suspectsOn(
  nodes: readonly WatchedNode[],
  adjustments: Adjustments,
): (cache: CacheDefinition) => boolean {
  const suspects = new Set<unknown>(adjustments.subjects.map(({ entity }) => entity));
  const definitions = new Set<CacheDefinition[]>();
  for (const node of nodes) {
    const [caches, sizing] = [node.read(cacheProbe), node.read(sizingProbe)];
    if (!("value" in caches)) continue;
    definitions.add(caches.value.constant);
    const withCurves = sizing.state === "fresh" ? sizing.value.caches : [];
    const isSampled = hasCurve(node);
    for (const { members } of withCurves) for (const entity of members) suspects.add(entity);
    caches.value.constant.forEach((cache, index) => {
      if (standsOut(cache, caches.value, index, isSampled)) suspects.add(cache.entity);
    });
  }
  for (const entity of withDifferentSettings([...definitions])) suspects.add(entity);
  return ({ entity }) => suspects.has(entity);
}

function standsOut(
  cache: CacheDefinition,
  table: CacheTable,
  index: number,
  isSampled: (cache: CacheDefinition) => boolean,
): boolean {
  const entries = table.entries[index] ?? 0;
  if (isApplicationCache(cache) || table.rare[index] || entries >= LARGE_CACHE) return true;
  return entries >= cache.size && isSized(cache.type) && !isSampled(cache);
}

function withDifferentSettings(lists: CacheDefinition[][]): string[] {
  if (lists.length < 2) return [];
  const all = lists.flat();
  const lastSeen = new Map(all.map((cache) => [cacheKey(cache), cache]));
  const differing = all.filter((cache) => {
    const other = lastSeen.get(cacheKey(cache));
    return SETTINGS.some((setting) => cache[setting] !== other?.[setting]);
  });
  return distinct(differing.map(({ entity }) => entity));
}
