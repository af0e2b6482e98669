import { type Running, repeat } from "../lifecycle/repeat";
import type { Services } from "../services";
import { deliverAlerts } from "./deliver";
import { evaluateAlerts } from "./evaluate";
import { installDefaultRules } from "./rule";

export async function startAlerts(services: Services): Promise<Running[]> {
  await installDefaultRules(services);
  return [
    repeat("Evaluating alerts", 500, () => evaluateAlerts(services, Date.now)),
    repeat("Delivering alerts", 1_000, () => deliverAlerts(services, Date.now)),
    repeat("Pruning alerts", 60_000, () => prune(services, Date.now())),
  ];
}

async function prune({ db, settings }: Services, now: number): Promise<void> {
  await db.alert.deleteMany({ where: { resolvedAt: { lt: new Date(now - settings.retention.alerts) } } });
  await db.silence.deleteMany({ where: { until: { lt: new Date(now) } } });
}
