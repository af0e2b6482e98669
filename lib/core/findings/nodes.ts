import { type Feature, regularProbesOf } from "../feature";
import type { WatchedNode } from "../fleet/watched-node";
import type { Finding } from "./finding";

/** A node that does not answer, or of which some part cannot be read. */
export function nodeFindings(features: readonly Feature[], node: WatchedNode): Finding[] {
  const subject = { node: node.name };
  if (node.problem) {
    return [
      {
        kind: "node.unreachable",
        severity: "critical",
        title: `${node.name} is unreachable`,
        evidence: node.problem,
        subject,
        since: node.answeredAt?.toISOString(),
      },
    ];
  }
  if (node.status === "pending") return [];
  return regularProbesOf(features).flatMap((probe): Finding[] => {
    const reading = node.read(probe);
    if (reading.state === "fresh" || reading.state === "unsupported") return [];
    return [
      {
        kind: "node.unreadable",
        severity: "warning",
        title: `${probe.title} cannot be read on ${node.name}`,
        evidence: reading.reason,
        subject: { ...subject, probe: probe.name },
      },
    ];
  });
}
