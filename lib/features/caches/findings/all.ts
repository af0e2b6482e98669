import type { HistoryStore } from "@/lib/engine/contracts/history-store";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { loadAdjustments } from "@/lib/services/desired-settings/adjustments";
import type { Finding } from "@/lib/services/findings/finding";
import type { Detector } from "@/lib/services/findings/findings";
import { configureCache } from "../actions/configure";
import { deadKeyFindings } from "../dead-keys";
import { type CacheView, cachesOf } from "../view";
import { applicationCacheFindings } from "./application";
import { cacheFindings } from "./consistency";
import { cacheDeploymentFindings } from "./deployment";
import { sizeFindings } from "./size";
import { suspectsOn } from "./suspects";

export const detectCacheProblems: Detector = async (nodes, services) => {
  const adjustments = await loadAdjustments(services.db, nodes, configureCache.kind);
  const suspects = cachesOf(nodes, adjustments, suspectsOn(nodes, adjustments));
  return [
    ...(await findingsOnCaches(suspects, nodes, services.history)),
    ...(await cacheDeploymentFindings(nodes, services)),
  ];
};

export async function findingsOnCaches(
  caches: CacheView[],
  nodes: readonly WatchedNode[],
  history: HistoryStore,
): Promise<Finding[]> {
  return [
    ...cacheFindings(caches),
    ...applicationCacheFindings(caches),
    ...deadKeyFindings(caches),
    ...(await sizeFindings(caches, nodes, history)),
  ];
}
