import type { Transaction } from "@/lib/base/db/client";
import { distinct } from "@/lib/base/values/collections";
import { intentOf } from "@/lib/engine/audit/results";
import { REVERT, type Values } from "@/lib/engine/contracts/action";
import { subjectKey } from "@/lib/engine/contracts/desired-state";
import { lockApp } from "./lock";
import type { Plan } from "./plan";
import type { ReadyPlan } from "./plan-node";
import type { Step } from "./step";

/** The subject of a change that names none. It overlaps every other. */
const ANY_SUBJECT = "{}";

export function subjectsOf({ sets, alsoChanges = [] }: ReadyPlan): string[] {
  return [sets?.subject ?? ANY_SUBJECT, ...alsoChanges.map(subjectKey)];
}

/** What the plan changes. Nodes may differ, as when each has the entity in another unit. */
export function subjectsChangedBy({ nodes }: Plan): string[] {
  return distinct(nodes.flatMap(({ plan }) => (plan.isOk() ? subjectsOf(plan.value) : [])));
}

/** A name that is left out stands for all, as a unit's log level is also that of its categories. */
function overlap(one: string, other: string): boolean {
  const names: Values = JSON.parse(one);
  const others: Values = JSON.parse(other);
  return Object.entries(names).every(([name, value]) => value === null || (others[name] ?? value) === value);
}

/** Whether another change to the same subject is under way on the plan's nodes, or has ended since the plan read them. */
export async function isPlanOutdated(
  tx: Transaction,
  { app, kind, asOf }: { app: string; kind: string; asOf: bigint },
  planned: Plan,
): Promise<boolean> {
  await lockApp(tx, app);
  const subjects = subjectsChangedBy(planned);
  const conflicts = (others = [ANY_SUBJECT]): boolean =>
    others.some((other) => subjects.some((subject) => overlap(subject, other)));

  const nodeIds = planned.nodes.flatMap(({ node, plan }) => (plan.isOk() && node.id !== null ? [node.id] : []));
  const open = await tx.openStep.findMany({ where: { nodeId: { in: nodeIds }, settleAt: { gt: new Date() } } });
  const steps = open.map(({ step }) => step as unknown as Step);
  if (steps.some((step) => step.definition === kind && conflicts(step.subjects))) return true;

  const ended = await tx.auditRow.findMany({
    where: { id: { gt: asOf }, app, kind: { in: [kind, REVERT] }, phase: { not: "intent" } },
    select: { actionId: true },
  });
  if (ended.length === 0) return false;
  const intents = await tx.auditRow.findMany({
    where: { actionId: { in: ended.map(({ actionId }) => actionId) }, phase: "intent" },
  });
  return intents.some((row) => conflicts(intentOf(row).subjects));
}
