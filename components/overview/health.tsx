import type { ReactNode } from "react";
import { Badge, Status, type Tone } from "@/components/ui/status";
import type { Finding } from "@/lib/services/findings/finding";
import type { App, NodeHealth } from "@/lib/services/nodes/app-endpoints";

export const SEVERITY_TONES: Record<Finding["severity"], Tone> = {
  critical: "bad",
  warning: "warn",
  advice: "neutral",
};

/** Orders apps by their worst findings: no number of warnings outweighs a critical one. */
export function severityRank({ findingCounts: { critical, warning, advice } }: App): number {
  return critical * 1e8 + warning * 1e4 + advice;
}

export function appTone({ findings: [worst], nodes }: App): Tone {
  if (worst && worst.severity !== "advice") return SEVERITY_TONES[worst.severity];
  if (nodes.some(({ status }) => status === "unreachable")) return "warn";
  return nodes.some(({ status }) => status === "up") ? "good" : "neutral";
}

/** Beyond this many apps, a page asks for the details of only those that the user opens. */
const MAX_APPS_IN_DETAIL = 6;

export function isLargeFleet(apps: App[]): boolean {
  return apps.length > MAX_APPS_IN_DETAIL;
}

export function nodesUp({ nodes }: App): number {
  return nodes.filter(({ status }) => status === "up").length;
}

export function NodesUp({ app }: { app: App }): ReactNode {
  const [up, all] = [nodesUp(app), app.nodes.length];
  if (all === 0) return <Badge tone="bad">No nodes</Badge>;
  const down = app.nodes.some(({ status }) => status === "unreachable");
  return (
    <Badge tone={up === all ? "good" : down ? "bad" : "neutral"}>
      {up} of {all} up
    </Badge>
  );
}

const STATUS_TONES: Record<NodeHealth["status"], Tone> = { up: "good", unreachable: "bad", pending: "neutral" };

export function NodeStatus({ status }: Pick<NodeHealth, "status">): ReactNode {
  return <Status tone={STATUS_TONES[status]}>{status}</Status>;
}
