import type { ReactNode } from "react";
import { Status, type Tone } from "@/components/ui/status";
import type { Finding } from "@/lib/core/findings/finding";
import type { App, NodeHealth } from "@/lib/core/fleet/app-endpoints";

export const SEVERITY_TONES: Record<Finding["severity"], Tone> = {
  critical: "bad",
  warning: "warn",
  advice: "neutral",
};

export function appTone({ findings: [worst], nodes }: App): Tone {
  if (worst && worst.severity !== "advice") return SEVERITY_TONES[worst.severity];
  return nodes.some(({ status }) => status === "up") ? "good" : "neutral";
}

const STATUS_TONES: Record<NodeHealth["status"], Tone> = { up: "good", unreachable: "bad", pending: "neutral" };

export function NodeStatus({ status }: Pick<NodeHealth, "status">): ReactNode {
  return <Status tone={STATUS_TONES[status]}>{status}</Status>;
}
