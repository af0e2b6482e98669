import type { ReactNode } from "react";
import { StaleBadge } from "@/components/ui/reading";
import { Status, type Tone } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import type { Freshness } from "@/lib/engine/fleet/combine";
import type { Health } from "@/lib/features/notifications/health";

export const HEALTH_TONES: Record<Health, Tone> = {
  broken: "bad",
  unregistered: "bad",
  degraded: "warn",
  healthy: "good",
};

export function HealthCell({ health, reading, readAt }: Freshness & { health: Health }): ReactNode {
  return (
    <Cell>
      <Status tone={reading === "fresh" ? HEALTH_TONES[health] : "neutral"}>{health}</Status>
      <StaleBadge reading={reading} readAt={readAt} />
    </Cell>
  );
}
