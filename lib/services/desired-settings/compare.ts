import type { Values } from "@/lib/engine/contracts/action";
import { type DesiredState, instanceIdOf } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { startTimeProbe } from "@/lib/engine/readings/start-time";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { judge, type NodeComparison } from "./judge";
import { type NodeRecord, policyOf, type Setting, settingsOf } from "./store";

export interface OnNode extends NodeComparison {
  node: WatchedNode;
  /** Undefined while it is `waiting` or `absent`. */
  seen?: { life: string; startedAt: number; values: Values; record: NodeRecord | undefined };
}

export interface ComparedSetting {
  setting: Setting;
  desiredState: DesiredState;
  subject: Values;
  name: string;
  nodes: OnNode[];
}

/** Each desired setting of an app, beside what these of its nodes had at their last poll. */
export async function compareSettings(
  { db, actions }: Services,
  nodes: readonly WatchedNode[],
): Promise<ComparedSetting[]> {
  const app = nodes[0]?.app ?? "";
  if ((await db.desiredSetting.count({ where: { app } })) === 0) return [];
  const where = { nodeId: { in: nodes.map(({ id }) => id) } };
  // In this order a change is seen either as under way or as recorded, whenever it ends.
  const busy = new Set((await db.openStep.findMany({ where, select: { nodeId: true } })).map(({ nodeId }) => nodeId));
  const settings = await settingsOf(db, app);
  const records = (await db.nodeSetting.findMany({ where })) as NodeRecord[];
  const policy = await policyOf(db, app);

  return settings.flatMap((setting) => {
    const desiredState = actions.find(({ kind }) => kind === setting.kind)?.desiredState;
    if (!desiredState) return [];
    const subject: Values = JSON.parse(setting.subject);
    const ofSetting = records.filter(({ kind, subject: key }) => kind === setting.kind && key === setting.subject);

    const onNode = (node: WatchedNode): OnNode => {
      const nothing = { node, missing: {}, due: {} };
      const jvm = node.read(startTimeProbe);
      const record = ofSetting.find(({ nodeId }) => nodeId === node.id);
      if (jvm.state !== "fresh" || busy.has(node.id) || (record && record.changedAt.getTime() > jvm.at))
        return { ...nothing, state: "waiting" };
      const present = desiredState.polled(node, subject);
      if (!present) return { ...nothing, state: "absent" };
      const life = instanceIdOf(jvm.value, present.epoch);
      const standing = judge({
        desired: setting.values,
        present: present.values,
        record: record?.life === life ? record : undefined,
        policy,
        hazard: (field) => desiredState.hazard?.(node, subject, field),
      });
      return { ...standing, node, seen: { life, startedAt: Number(jvm.value), values: present.values, record } };
    };
    return [{ setting, desiredState, subject, name: desiredState.nameOf(subject), nodes: nodes.map(onNode) }];
  });
}
