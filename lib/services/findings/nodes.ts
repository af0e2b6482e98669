import { formatRoughDuration } from "@/lib/base/values/duration";
import { findDeparted } from "@/lib/engine/fleet/departed";
import { diagnosticsProbe } from "@/lib/engine/readings/diagnostics";
import type { Probe } from "@/lib/engine/readings/probe";
import { regularProbes } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { capacityFindings } from "./capacity";
import type { Finding } from "./finding";
import type { Detector } from "./findings";
import { defineFindingKinds } from "./kinds";

defineFindingKinds("node", ["unreachable", "unreadable", "clock"]);

const MAX_CLOCK_SKEW_MS = 120_000;

/** A node that does not answer or of which some part cannot be read, and an app that most nodes have left. */
export const nodeFindings: Detector = async (nodes, { db, probes }) => {
  const [first] = nodes;
  if (!first) return [];
  // These are about to retire, and nothing is wrong with them.
  const departed = nodes.some(({ problem }) => problem) ? await findDeparted(db, first.app) : undefined;
  return [
    ...nodes.filter(({ id }) => !departed?.has(id)).flatMap((node) => findingsOf(probes, node)),
    ...(await capacityFindings(db, first.app, nodes.length, first.loadedAt)),
  ];
};

function findingsOf(probes: readonly Probe<unknown>[], node: WatchedNode): Finding[] {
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
  const unreadable = regularProbes(probes).flatMap((probe): Finding[] => {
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
  return [...unreadable, ...diagnosticFindings(node)];
}

function diagnosticFindings(node: WatchedNode): Finding[] {
  const reading = node.read(diagnosticsProbe);
  const { skipped = {}, clockAheadMs = 0 } = ("value" in reading && reading.value) || {};
  const findings = Object.entries(skipped).map(
    ([mbean, reason]): Finding => ({
      kind: "node.unreadable",
      severity: "warning",
      title: `An MBean cannot be read on ${node.name}`,
      evidence: `${mbean} is left out. ${reason}`,
      subject: { node: node.name, mbean },
    }),
  );
  if (Math.abs(clockAheadMs) > MAX_CLOCK_SKEW_MS) {
    findings.push({
      kind: "node.clock",
      severity: "warning",
      title: `The clock of ${node.name} is ${formatRoughDuration(Math.abs(clockAheadMs))} ${clockAheadMs > 0 ? "ahead" : "behind"}`,
      evidence:
        "Charts keep the console's time. The times of this node's tokens and events are its own, and so are wrong.",
      subject: { node: node.name },
    });
  }
  return findings;
}
