import { groupBy } from "@/lib/base/values/collections";
import { readOnlyNodes } from "@/lib/engine/actions/read-only-agent";
import type { Values } from "@/lib/engine/contracts/action";
import type { SettingKey } from "@/lib/engine/contracts/action-hooks";
import { type DesiredState, instanceIdOf } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { startTimeProbe } from "@/lib/engine/readings/start-time";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { judge, type NodeComparison } from "./judge";
import { findNodeRecords, hasSettings, layersIn, type NodeRecord, policyOf, type Setting, settingsOf } from "./store";

export interface OnNode extends NodeComparison {
  node: WatchedNode;
  /** Undefined while it is `waiting` or `absent`. */
  seen?: { life: string; startedAt: number; values: Values; record: NodeRecord | undefined };
}

export interface ComparedSetting {
  key: SettingKey;
  /** Undefined if nothing is kept, and the console has only changed single nodes. */
  setting: Setting | undefined;
  desiredState: DesiredState;
  subject: Values;
  name: string;
  nodes: OnNode[];
}

/** Each cache or pool of an app that the console has changed, beside what these of its nodes had at their last poll. */
export async function compareSettings(
  { db, actions }: Services,
  nodes: readonly WatchedNode[],
): Promise<ComparedSetting[]> {
  const app = nodes[0]?.app ?? "";
  const where = { nodeId: { in: nodes.map(({ id }) => id) } };
  if (!(await hasSettings(db, app))) return [];
  // In this order a change is seen either as under way or as recorded, whenever it ends.
  const busy = new Set((await db.openStep.findMany({ where, select: { nodeId: true } })).map(({ nodeId }) => nodeId));
  const settings = await settingsOf(db, app);
  const records = await findNodeRecords(db, where);
  const policy = await policyOf(db, app);
  const readOnly = await readOnlyNodes(db, app);

  return groupBy([...settings, ...records], ({ kind, subject }) => `${kind} ${subject}`).flatMap((rows) => {
    const key = { app, kind: rows[0].kind, subject: rows[0].subject };
    const desiredState = actions.find(({ kind }) => kind === key.kind)?.desiredState;
    if (!desiredState) return [];
    const subject: Values = JSON.parse(key.subject);
    const setting = rows.find((row) => "revision" in row);

    const onNode = (node: WatchedNode): OnNode => {
      const nothing = { node, missing: {}, due: {} };
      const jvm = node.read(startTimeProbe);
      const record = rows.filter((row) => "nodeId" in row).find(({ nodeId }) => nodeId === node.id);
      if (jvm.state !== "fresh" || busy.has(node.id) || (record && record.changedAt.getTime() > jvm.at))
        return { ...nothing, state: "waiting" };
      const present = desiredState.polled(node, subject);
      if (!present) return { ...nothing, state: "absent" };
      const life = instanceIdOf(jvm.value, present.epoch);
      const layers = layersIn(record, life);
      const standing = judge({
        kept: setting?.values ?? {},
        present: present.values,
        layers,
        refused: layers === record ? record : undefined,
        readOnly: readOnly.has(node.id),
        policy,
        hazard: (field) => desiredState.hazard?.(node, subject, field),
      });
      return { ...standing, node, seen: { life, startedAt: Number(jvm.value), values: present.values, record } };
    };
    return [{ key, setting, desiredState, subject, name: desiredState.nameOf(subject), nodes: nodes.map(onNode) }];
  });
}
