import { type Running, repeat } from "@/lib/base/repeat";
import type { Services } from "@/lib/engine/contracts/services";
import type { Findings } from "@/lib/services/findings/findings";
import { deliverAlerts } from "./deliver";
import { evaluateAlerts } from "./evaluate";
import { type DefaultRule, installDefaultRules } from "./rule";

export async function startAlerts(
  services: Services,
  findings: Findings,
  defaultRules: readonly DefaultRule[],
): Promise<Running[]> {
  await installDefaultRules(services, defaultRules);
  return [
    repeat("Evaluating alerts", 500, () => evaluateAlerts(services, findings, Date.now)),
    repeat("Delivering alerts", 1_000, () => deliverAlerts(services, Date.now)),
    repeat("Pruning alerts", 60_000, () => prune(services, Date.now())),
  ];
}

async function prune({ db, settings }: Services, now: number): Promise<void> {
  await db.alert.deleteMany({ where: { resolvedAt: { lt: new Date(now - settings.retention.alerts) } } });
  await db.silence.deleteMany({ where: { until: { lt: new Date(now) } } });
}
