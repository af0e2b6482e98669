import type { Transaction } from "@/lib/base/db/client";
import type { Alert, Silence } from "@/lib/base/db/generated/client";
import { hasLabels, labelsOf } from "./labels";

/** The longest first. */
export function activeSilences(db: Transaction, now: number): Promise<Silence[]> {
  return db.silence.findMany({ where: { until: { gt: new Date(now) } }, orderBy: { until: "desc" } });
}

export function silenceOf(alert: Pick<Alert, "rule" | "app" | "labels">, silences: Silence[]): Silence | undefined {
  return silences.find(
    (silence) =>
      (silence.rule ?? alert.rule) === alert.rule &&
      (silence.app ?? alert.app) === alert.app &&
      hasLabels(labelsOf(alert), labelsOf(silence)),
  );
}
