import type { Transaction } from "@/lib/base/db/client";
import type { Alert } from "@/lib/base/db/generated/client";
import type { Labels } from "@/lib/engine/readings/metric";
import { alertKey } from "./evaluate";
import { labelsOf } from "./labels";
import type { ReadableProbes } from "./observe";

/** Longer than a rename takes to commit. */
const PAUSE_MS = 1_000;

export interface NodeName {
  app: string;
  name: string;
}

/** An app's rules, silences and alerts carry on under its new name. */
export async function followAppInAlerts(tx: Transaction, from: string, to: string): Promise<void> {
  await discardRounds(tx, [from, to]);
  await tx.alertRule.updateMany({ where: { app: from }, data: { app: to } });
  await tx.silence.updateMany({ where: { app: from }, data: { app: to } });
  for (const alert of await openAlerts(tx, from)) await relabel(tx, alert, to, labelsOf(alert));
  await tx.alert.updateMany({ where: { app: from }, data: { app: to } });
}

/** The same for a node that gets another name, or moves to another app. */
export async function followNodeInAlerts(tx: Transaction, from: NodeName, to: NodeName): Promise<void> {
  await discardRounds(tx, [from.app, to.app]);
  const namesIt = (row: { labels: unknown }): boolean => labelsOf(row).node === from.name;
  const renamed = (row: { labels: unknown }): Labels => ({ ...labelsOf(row), node: to.name });

  // One that is for every app may mean another app's node of this name.
  const isUnique = (await tx.node.count({ where: { name: from.name, app: { notIn: [from.app, to.app] } } })) === 0;
  const where = { OR: [{ app: from.app }, ...(isUnique ? [{ app: null }] : [])] };
  for (const rule of (await tx.alertRule.findMany({ where })).filter(namesIt))
    await tx.alertRule.update({ where: { name: rule.name }, data: { app: rule.app && to.app, labels: renamed(rule) } });
  for (const silence of (await tx.silence.findMany({ where })).filter(namesIt))
    await tx.silence.update({
      where: { id: silence.id },
      data: { app: silence.app && to.app, labels: renamed(silence) },
    });

  for (const alert of await openAlerts(tx, from.app)) {
    const witnesses = Object.entries(alert.witnesses as ReadableProbes).map(([node, probes]) => [
      node === from.name ? to.name : node,
      probes,
    ]);
    await tx.alert.update({ where: { id: alert.id }, data: { witnesses: Object.fromEntries(witnesses) } });
    if (namesIt(alert)) await relabel(tx, alert, to.app, renamed(alert));
  }
}

function openAlerts(tx: Transaction, app: string): Promise<Alert[]> {
  return tx.alert.findMany({ where: { app, state: { in: ["pending", "firing"] } } });
}

async function relabel(tx: Transaction, alert: Alert, app: string, labels: Labels): Promise<void> {
  const key = alertKey(alert.rule, app, alert.source, labels);
  // An alert that is already open under the new name stands, and this one ends at the next evaluation.
  if ((await tx.alert.count({ where: { key, state: { in: ["pending", "firing"] } } })) > 0) return;
  await tx.alert.update({ where: { id: alert.id }, data: { app, labels, key } });
  await tx.alertDelivery.updateMany({ where: { alertId: alert.id }, data: { key } });
}

/** An evaluation that has read the old names would take the rename for a node's removal. */
async function discardRounds(tx: Transaction, apps: string[]): Promise<void> {
  await tx.alertRound.updateMany({ where: { app: { in: apps } }, data: { storedAt: new Date(Date.now() + PAUSE_MS) } });
}
