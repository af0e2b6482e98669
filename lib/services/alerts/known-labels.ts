import { MASK } from "@/lib/base/values/secrets";
import { type Actor, appsOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { loadVisibleNodes } from "@/lib/engine/fleet/load";
import type { Labels } from "@/lib/engine/readings/metric";
import { labelsOf } from "./labels";
import { currentSamples } from "./observe";

type IsKnown = (label: string, value: string) => boolean;

/** Whether a node, a series or an alert of the actor's apps, or of one of them, has a label with a value. */
export async function knownLabels(services: Services, actor: Actor, app?: string): Promise<IsKnown> {
  const nodes = (await loadVisibleNodes(services, actor)).filter((node) => node.app === (app ?? node.app));
  const alerts = await services.db.alert.findMany({
    where: { app: { equals: app, in: appsOf(actor) } },
    select: { labels: true },
  });
  const known = new Set<string>();
  const note = (labels: Labels): void => {
    for (const [label, value] of Object.entries(labels)) known.add(`${label}=${value}`);
  };
  for (const alert of alerts) note(labelsOf(alert));
  for (const node of nodes) {
    note({ node: node.name });
    for (const { labels } of currentSamples(services.probes, node)) note(labels);
  }
  return (label, value) => known.has(`${label}=${value}`);
}

/**
 * A rule or a silence for every app is shown to everyone, but its labels can name another app's nodes, entities or
 * clients. Someone who is limited to some apps sees only the values that those apps have.
 */
export async function maskForeignLabels<Row extends { app: string | null; labels: Labels }>(
  services: Services,
  actor: Actor,
  rows: Row[],
): Promise<Row[]> {
  const mayNameOthers = ({ app, labels }: Row): boolean => app === null && Object.keys(labels).length > 0;
  if (appsOf(actor) === undefined || !rows.some(mayNameOthers)) return rows;
  const isKnown = await knownLabels(services, actor);
  const masked = (labels: Labels): Labels =>
    Object.fromEntries(Object.entries(labels).map(([label, value]) => [label, isKnown(label, value) ? value : MASK]));
  return rows.map((row) => (mayNameOthers(row) ? { ...row, labels: masked(row.labels) } : row));
}
