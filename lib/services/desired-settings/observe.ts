import { lockApp } from "@/lib/engine/actions/lock";
import { isInJvm } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, pick } from "@/lib/engine/contracts/values";
import { startTimeProbe } from "@/lib/engine/readings/start-time";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { ComparedSetting, OnNode } from "./compare";
import { observe } from "./layers";
import { findNodeRecord, findSetting, hasSameLayers, idOf, layersIn, saveLayers, writeNodeRecord } from "./store";

/** Takes note of a new instance with the values that it began with, and of the wanted values that a node has already. */
export async function recordPoll(services: Services, { key, setting }: ComparedSetting, onNode: OnNode): Promise<void> {
  if (!onNode.seen) return;
  const { node } = onNode;
  const { life, startedAt, values, record } = onNode.seen;
  const known = layersIn(record, life);
  const layers = observe(known, setting?.values ?? {}, values);
  const isNeeded = setting !== undefined || Object.keys(layers.held).length > 0;
  if (isNeeded ? known === record && hasSameLayers(known, layers) : !record) return;

  await services.db.$transaction(async (tx) => {
    await lockApp(tx, key.app);
    const id = { ...key, nodeId: node.id };
    const latest = await findNodeRecord(tx, id);
    const isUnchanged =
      latest && record ? latest.life === record.life && hasSameLayers(latest, record) : latest === record;
    if (!isUnchanged || (await findSetting(tx, key))?.revision !== setting?.revision) return;

    if (!isNeeded) await tx.nodeSetting.deleteMany({ where: idOf(id) });
    else if (known === record) await saveLayers(tx, record, layers);
    else await writeNodeRecord(tx, id, life, layers, node.answeredAt ?? new Date());

    // A JVM that was running before the console met it may have been changed by anyone.
    if (!setting || known === record || !(record || startedAt > setting.at.getTime())) return;
    const defaults = { ...pick(values, Object.keys(setting.values)), ...setting.defaults };
    const newDefaults = pick(values, differingFields(defaults, values));
    await tx.desiredSetting.updateMany({ where: key, data: { defaults, newDefaults } });
  });
  services.changes.publish({ app: key.app });
}

/** Polls do not read settings such as a log level, so only the JVM's start time tells that their overrides have ended. */
export async function forgetEndedJvms(
  { db, actions, changes }: Services,
  nodes: readonly WatchedNode[],
): Promise<void> {
  const polledKinds = actions.filter(({ desiredState }) => desiredState).map(({ kind }) => kind);
  const records = await db.nodeSetting.findMany({
    where: { nodeId: { in: nodes.map(({ id }) => id) }, kind: { notIn: polledKinds } },
  });
  for (const record of records) {
    const node = nodes.find(({ id }) => id === record.nodeId);
    const jvm = node?.read(startTimeProbe);
    if (!node || jvm?.state !== "fresh" || jvm.at < record.changedAt.getTime() || isInJvm(record.life, jvm.value))
      continue;
    await db.nodeSetting.deleteMany({ where: { ...idOf(record), life: record.life } });
    changes.publish({ app: node.app });
  }
}
