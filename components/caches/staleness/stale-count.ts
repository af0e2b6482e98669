import { counted, formatCount } from "@/lib/base/values/words";
import type { CacheView } from "@/lib/features/caches/view";

/** An id counts once for each node that holds it, so the total says how many nodes it is over. */
export function acrossNodes({ nodes, spread }: CacheView): string {
  const holding = spread?.withStale ?? nodes.filter(({ reading, stale }) => reading === "fresh" && stale).length;
  return holding > 1 ? ` across ${counted(holding, "node")}` : "";
}

/** Sets a list of ids against the total of stale entries. */
export function describeListed(cache: CacheView, ids: number, entries: number): string {
  const total = Math.max(cache.stale ?? 0, entries);
  const all = `${counted(total, "stale entry", "stale entries")}${acrossNodes(cache)}`;
  return entries < total
    ? `${all}, of which ${formatCount(entries)} ${entries === 1 ? "is" : "are"} listed. Repair covers them all.`
    : `${all}, with ${counted(ids, "id")}.`;
}
