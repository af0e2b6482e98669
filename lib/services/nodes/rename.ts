import { err, ok, type Result } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import type { Node, Prisma } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { distinct } from "@/lib/base/values/collections";
import { lockApp } from "@/lib/engine/actions/lock";
import { recordRename } from "@/lib/engine/audit/app-names";
import type { ConsoleChange } from "@/lib/engine/audit/console-change";
import { noSuchApp } from "@/lib/engine/fleet/load";
import { followAppInAlerts, followNodeInAlerts } from "@/lib/services/alerts/follow-rename";
import { leaveSettings } from "@/lib/services/desired-settings/kept";
import { followNodeInDismissals } from "@/lib/services/findings/follow-rename";

/** The tables whose rows belong to an app, each with the other columns that identify a row. */
export const OWNED_BY_APP = {
  AppPolicy: [],
  CheckSchedule: ["unit", "entity"],
  Deployment: ["id"],
  DesiredSetting: ["kind", "subject"],
  Dismissal: ["findingId"],
  EndedJvm: ["id"],
  PinnedAttribute: ["mbean", "attribute", "path"],
  PoolSaturation: ["epoch", "sequence"],
  RetiredNode: ["id"],
} satisfies Partial<Record<Prisma.ModelName, string[]>>;

/** Gives an app a name that no other app has, together with all that refers to it. The caller holds the console's lock. */
export async function renameApp(
  tx: Transaction,
  from: string,
  to: string,
): Promise<Omit<ConsoleChange<void>, "value">> {
  await lockApp(tx, from);
  await recordRename(tx, from, to);
  await tx.node.updateMany({ where: { app: from }, data: { app: to } });
  await tx.discovery.updateMany({ where: { app: from }, data: { app: to } });
  for (const [table, key] of Object.entries(OWNED_BY_APP)) await moveRows(tx, table, key, from, to);
  await followAppInAlerts(tx, from, to);

  const renamed = (apps: string[]): string[] => distinct(apps.map((app) => (app === from ? to : app)));
  for (const { id, apps } of await tx.user.findMany({ where: { apps: { has: from } } }))
    await tx.user.update({ where: { id }, data: { apps: renamed(apps) } });
  for (const { id, role, apps } of await tx.apiToken.findMany({ where: { apps: { has: from } } })) {
    // JVMs go on registering under the old name until they are configured with the new one.
    const data = { apps: role === "registrar" ? distinct([...apps, to]) : renamed(apps) };
    await tx.apiToken.update({ where: { id }, data });
  }
  return { app: to, title: `Rename the app ${from} to ${to}`, before: { name: from }, after: { name: to } };
}

export async function whyNotRename(tx: Transaction, from: string, to: string): Promise<Problem | undefined> {
  if ((await tx.node.count({ where: { app: from } })) === 0) return noSuchApp(from);
  if (to === from) return fieldProblem(400, "to", "is the name that the app has already");
  if ((await tx.node.count({ where: { app: to } })) + (await tx.discovery.count({ where: { app: to } })) > 0)
    return fieldProblem(409, "to", "is the name of another app");
  const declared = await tx.declared.findFirst({ where: { app: { in: [from, to] } } });
  return declared
    ? problem(409, `The configuration file sets ${declared.name} in ${declared.app}. Change the name there.`)
    : undefined;
}

/** Call it before the node's row changes. Moving an app's only node to a new app renames the app. */
export async function followNode(tx: Transaction, node: Node, to: Pick<Node, "app" | "name">): Promise<void> {
  const isAppRename = node.app !== to.app && (await isOnlyNodeToNewApp(tx, node, to.app));
  if (isAppRename) await renameApp(tx, node.app, to.app);
  const from = { app: isAppRename ? to.app : node.app, name: node.name };
  if (from.app === to.app && from.name === to.name) return;
  await followNodeInAlerts(tx, from, to);
  await followNodeInDismissals(tx, from, to);
  if (from.app !== to.app) await leaveSettings(tx, node);
}

/** Only the app that set a timer can revert it, so a node must not leave that app before then. */
export async function checkMove(tx: Transaction, node: Node, to = node.app): Promise<Result<void, Problem>> {
  const timers = await tx.nodeSetting.count({ where: { nodeId: node.id, dueAt: { not: null } } });
  return to === node.app || timers === 0 || (await isOnlyNodeToNewApp(tx, node, to))
    ? ok()
    : err(
        fieldProblem(
          409,
          "app",
          `cannot change while ${node.name} has a change that will be reverted automatically. Revert it first`,
        ),
      );
}

async function isOnlyNodeToNewApp(tx: Transaction, node: Node, to: string): Promise<boolean> {
  const app = { in: [node.app, to] };
  const others = await tx.node.count({ where: { app, id: { not: node.id } } });
  // What the configuration file says of either name stays with that name.
  const declared = await tx.declared.count({ where: { app, kind: { not: "node" } } });
  return others + declared + (await tx.discovery.count({ where: { app } })) === 0;
}

/** Where an earlier app of the new name has left a row with the same key, the renamed app's row replaces it. */
async function moveRows(tx: Transaction, name: string, key: string[], from: string, to: string): Promise<void> {
  // Only the names in OWNED_BY_APP are written into the statements.
  const sameKey = key.map((column) => `AND leftover."${column}" = moving."${column}"`).join(" ");
  const clashes = `"${name}" leftover USING "${name}" moving WHERE leftover.app = $1 AND moving.app = $2 ${sameKey}`;
  await tx.$executeRawUnsafe(`DELETE FROM ${clashes}`, to, from);
  await tx.$executeRawUnsafe(`UPDATE "${name}" SET app = $1 WHERE app = $2`, to, from);
}
