import { LRUCache } from "lru-cache";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Finding } from "./finding";

type Judge = (nodes: readonly WatchedNode[]) => Finding[];

/** For findings that depend on one occasional probe: they are computed again only when a node's value has changed. */
export function whileUnchanged(probe: Probe<unknown>, judge: Judge): Judge {
  const byApp = new LRUCache<string, { basis: unknown[]; findings: Finding[] }>({ max: 2_000 });
  return (nodes) => {
    const basis = nodes.flatMap((node) => {
      const reading = node.read(probe);
      return [node.name, reading.state === "fresh" ? reading.value : undefined];
    });
    const app = nodes[0]?.app ?? "";
    const kept = byApp.get(app);
    if (kept?.basis.length === basis.length && kept.basis.every((part, index) => part === basis[index]))
      return kept.findings;
    const findings = judge(nodes);
    byApp.set(app, { basis, findings });
    return findings;
  };
}
