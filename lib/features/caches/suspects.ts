import { groupBy } from "@/lib/base/values/collections";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { isSized } from "./model/cache-type";
import { type PolledCache, polledCaches } from "./probe";
import { LARGE_CACHE, sizingProbe } from "./sizing/probe";
import { SETTINGS } from "./view";

/**
 * Tells the caches that a finding could be about. Most are not, and judging each of them across all its nodes at every
 * poll would cost more than the polls do. It goes by entity name alone, so it may let a namesake through.
 */
export function suspectsIn(nodes: readonly WatchedNode[]): (cache: PolledCache) => boolean {
  const suspects = new Set<string>();
  const first = new Map<string, PolledCache>();
  for (const node of nodes) {
    const reading = node.read(sizingProbe);
    const { units = [], caches: curves = [] } = reading.state === "fresh" ? reading.value : {};
    const curvesOf = new Map(groupBy(curves, ({ entity }) => entity).map((alike) => [alike[0].entity, alike]));
    for (const cache of polledCaches(node)) {
      const other = first.get(cache.entity) ?? cache;
      first.set(cache.entity, other);
      const differs = SETTINGS.some((setting) => cache[setting] !== other[setting]);
      const fullWithoutCurve = isSized(cache.type) && cache.entries >= cache.size && !units.includes(cache.unit);
      // The curve was judged for the setting of its time.
      const mayBeSmall = curvesOf
        .get(cache.entity)
        ?.some(({ tooSmall, type, size }) => tooSmall || type !== cache.type || size !== cache.size);
      if (differs || fullWithoutCurve || mayBeSmall || cache.verdict?.stale || cache.entries >= LARGE_CACHE)
        suspects.add(cache.entity);
    }
  }
  return ({ entity }) => suspects.has(entity);
}
