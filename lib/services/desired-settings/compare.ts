import type { Values } from "@/lib/engine/contracts/action";
import { type Lasting, lifeOf } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { lifeProbe } from "@/lib/engine/readings/start-time";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { judge, type Standing } from "./judge";
import { policyOf, type Setting, settingsOf, type Trace } from "./store";

export interface OnNode extends Standing {
  node: WatchedNode;
  /** Undefined while it is `waiting` or `absent`. */
  seen?: { life: string; startedAt: number; values: Values; trace: Trace | undefined };
}

export interface Surveyed {
  setting: Setting;
  lasting: Lasting;
  subject: Values;
  name: string;
  nodes: OnNode[];
}

/** Each desired setting of an app, beside what these of its nodes had at their last poll. */
export async function surveySettings({ db, actions }: Services, nodes: readonly WatchedNode[]): Promise<Surveyed[]> {
  const app = nodes[0]?.app ?? "";
  if ((await db.desiredSetting.count({ where: { app } })) === 0) return [];
  const where = { nodeId: { in: nodes.map(({ id }) => id) } };
  // In this order a change is seen either as under way or as recorded, whenever it ends.
  const busy = new Set((await db.openStep.findMany({ where, select: { nodeId: true } })).map(({ nodeId }) => nodeId));
  const settings = await settingsOf(db, app);
  const traces = (await db.nodeSetting.findMany({ where })) as Trace[];
  const policy = await policyOf(db, app);

  return settings.flatMap((setting) => {
    const lasting = actions.find(({ kind }) => kind === setting.kind)?.lasting;
    if (!lasting) return [];
    const subject: Values = JSON.parse(setting.subject);
    const ofSetting = traces.filter(({ kind, subject: key }) => kind === setting.kind && key === setting.subject);

    const onNode = (node: WatchedNode): OnNode => {
      const nothing = { node, missing: {}, due: {} };
      const jvm = node.read(lifeProbe);
      const trace = ofSetting.find(({ nodeId }) => nodeId === node.id);
      if (jvm.state !== "fresh" || busy.has(node.id) || (trace && trace.changedAt.getTime() > jvm.at))
        return { ...nothing, state: "waiting" };
      const present = lasting.polled(node, subject);
      if (!present) return { ...nothing, state: "absent" };
      const life = lifeOf(jvm.value, present.epoch);
      const standing = judge({
        desired: setting.values,
        present: present.values,
        trace: trace?.life === life ? trace : undefined,
        policy,
        hazard: (field) => lasting.hazard?.(node, subject, field),
      });
      return { ...standing, node, seen: { life, startedAt: Number(jvm.value), values: present.values, trace } };
    };
    return [{ setting, lasting, subject, name: lasting.nameOf(subject), nodes: nodes.map(onNode) }];
  });
}
