import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { distinct, type NonEmpty } from "@/lib/base/values/collections";
import type { Values } from "@/lib/engine/contracts/action";
import { subjectKey } from "@/lib/engine/contracts/desired-state";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { activeOverrides, timedOverrides, valuesOf, wantedValues, withoutTrials } from "./layers";
import { findNodeRecords, hasSettings, settingsOf } from "./store";

/** What the console has done to the values that one node has for a cache or pool. */
export interface Adjustment {
  /** For each field that is on trial, the value that it goes back to. */
  afterTrial: Values;
  /** Apart from trials, the node has the kept values and nothing that is just for now. */
  isTypical: boolean;
}

export interface Adjustments {
  /** Those that the console has changed on any node. */
  subjects: Values[];
  of(subject: Values, node: string, present: () => Values): Adjustment;
}

export const OnTrial = z
  .array(z.string())
  .optional()
  .describe("The settings that are on trial. The app's own values are those that the trial goes back to");

const UNTOUCHED: Adjustment = { afterTrial: {}, isTypical: true };

export const NO_ADJUSTMENTS: Adjustments = { subjects: [], of: () => UNTOUCHED };

/** Lets a view tell an app's own values from those of a trial or of a change to one node. */
export async function loadAdjustments(db: Database, nodes: readonly WatchedNode[], kind: string): Promise<Adjustments> {
  if (!(await hasSettings(db, nodes[0]?.app ?? ""))) return NO_ADJUSTMENTS;
  const records = await findNodeRecords(db, { kind, nodeId: { in: nodes.map(({ id }) => id) } });
  if (!records[0]) return NO_ADJUSTMENTS;
  const settings = (await settingsOf(db, records[0].node.app)).filter((setting) => setting.kind === kind);
  const byNode = new Map(records.map((record) => [`${record.node.name} ${record.subject}`, record]));

  const of: Adjustments["of"] = (subject, node, readPresent) => {
    const record = byNode.get(`${node} ${subjectKey(subject)}`);
    if (!record) return UNTOUCHED;
    const present = readPresent();
    const kept = settings.find((setting) => setting.subject === record.subject)?.values ?? {};
    const tried = valuesOf(timedOverrides(record));
    const lasting = withoutTrials(record);
    const afterTrial = pick(wantedValues(lasting, kept), Object.keys(omit(tried, differingFields(tried, present))));
    const lacksKept = differingFields(pick(kept, Object.keys(present)), { ...present, ...afterTrial }).length > 0;
    return { afterTrial, isTypical: !lacksKept && activeOverrides(lasting).length === 0 };
  };
  return { subjects: distinct(records.map(({ subject }) => subject)).map((subject) => JSON.parse(subject)), of };
}

/** The nodes whose values may stand for the app's. */
export function typicalOf<Node extends Pick<Adjustment, "isTypical">>(nodes: NonEmpty<Node>): NonEmpty<Node> {
  const [first, ...others] = nodes.filter(({ isTypical }) => isTypical);
  return first ? [first, ...others] : nodes;
}

export function fieldsOnTrial(nodes: readonly Pick<Adjustment, "afterTrial">[]): string[] | undefined {
  const fields: string[] = [];
  for (const { afterTrial } of nodes) {
    for (const field in afterTrial) if (!fields.includes(field)) fields.push(field);
  }
  return fields.length > 0 ? fields : undefined;
}
