import { type Feature, probesOf } from "../feature";
import type { WatchedNode } from "../fleet/watched-node";
import { type Finding, SEVERITIES } from "./finding";

export function findingsOf(features: readonly Feature[], nodes: readonly WatchedNode[]): Finding[] {
  return [
    ...nodes.flatMap((node) => nodeFindings(features, node)),
    ...features.flatMap((feature) => feature.findings?.(nodes) ?? []),
  ].sort((one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity));
}

function nodeFindings(features: readonly Feature[], node: WatchedNode): Finding[] {
  const subject = { node: node.name };
  if (node.problem) {
    const title = `${node.name} is unreachable`;
    return [
      {
        kind: "node.unreachable",
        severity: "critical",
        title,
        evidence: node.problem,
        subject,
        since: node.answeredAt?.toISOString(),
      },
    ];
  }
  if (node.status === "pending") return [];
  return probesOf(features).flatMap((probe): Finding[] => {
    const reading = node.read(probe);
    if (reading.state === "fresh" || reading.state === "unsupported") return [];
    const title = `${probe.title} cannot be read on ${node.name}`;
    return [
      {
        kind: "node.unreadable",
        severity: "warning",
        title,
        evidence: reading.reason,
        subject: { ...subject, probe: probe.name },
      },
    ];
  });
}
