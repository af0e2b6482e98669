import { LRUCache } from "lru-cache";
import { distinct } from "@/lib/base/values/collections";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Finding } from "./finding";

/**
 * For findings that depend on one occasional probe and name no node. Nodes that agree share one value, which is judged
 * once, and again only when the values or the number of nodes have changed.
 */
export function whileUnchanged<Value>(
  probe: Probe<Value>,
  judge: (values: Value[], nodeCount: number) => Finding[],
): (nodes: readonly WatchedNode[]) => Finding[] {
  const byApp = new LRUCache<string, { basis: unknown[]; findings: Finding[] }>({ max: 2_000 });
  return (nodes) => {
    const readings = nodes.map((node) => node.read(probe));
    const values = distinct(readings.flatMap((reading) => (reading.state === "fresh" ? [reading.value] : [])));
    const basis = [nodes.length, ...values];
    const app = nodes[0]?.app ?? "";
    const kept = byApp.get(app);
    if (kept?.basis.length === basis.length && kept.basis.every((part, index) => part === basis[index]))
      return kept.findings;
    const findings = judge(values, nodes.length);
    byApp.set(app, { basis, findings });
    return findings;
  };
}
