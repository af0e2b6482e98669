import type { Database } from "@/lib/base/db/client";
import type { Values } from "@/lib/engine/contracts/action";
import type { FoundValues, LayerRemoval, LayerRemover, RevertedAction } from "@/lib/engine/contracts/action-hooks";
import { formatValues, omit, pick } from "@/lib/engine/contracts/values";
import { fieldsStillKept, keptWithout } from "./kept";
import {
  acceptOutsideChanges,
  activeOverrides,
  changedOutside,
  type Layers,
  removeOverrides,
  undoKeep,
  valuesOf,
  wantedValues,
} from "./layers";
import { layersIn, type NodeRecord, nodeRecordsOf, settingsOf } from "./store";

/** For each node that has a layer from this action, what the node should have without that layer. */
export async function layersOf(db: Database, action: RevertedAction): Promise<Map<number, LayerRemover>> {
  const { id, app, kind, undoes } = action;
  const settings = await settingsOf(db, app);
  const records = (await nodeRecordsOf(db, { app, kind })).filter(({ subject, overrides }) =>
    undoes ? subject === undoes.subject : overrides.some(({ actionId }) => actionId === id),
  );
  const removers = records.map((record): [number, LayerRemover] => {
    const kept = settings.find((each) => each.kind === kind && each.subject === record.subject)?.values ?? {};
    return [record.nodeId, (found) => removalOf(action, record, kept, found)];
  });
  return new Map(removers.filter(([, remove]) => remove() !== undefined));
}

function removalOf(
  { id, undoes }: RevertedAction,
  record: NodeRecord,
  kept: Values,
  found: FoundValues | undefined,
): LayerRemoval | undefined {
  const layers = found ? acceptOutsideChanges(layersIn(record, found.life), kept, found.values) : record;
  const fields = undoes ? fieldsStillKept(undoes, kept) : fieldsOverriddenBy(layers, id);
  const without = undoes ? undoKeep(layers, fields, id) : removeOverrides(layers, id);
  const under = pick({ ...layers.own, ...wantedValues(without, undoes ? keptWithout(undoes, kept) : kept) }, fields);
  const replaced = replacedSince(layers, id);
  if (Object.keys(under).every((field) => field in replaced)) return undefined;

  const { subject } = record;
  const drifted = changedOutside(layers, pick(found?.values ?? {}, fields));
  const restore = omit(under, drifted);
  if (Object.keys(restore).length === 0)
    return { subject, restore: under, expect: pick(layers.held, drifted), effects: [] };

  const set = undoes?.values ?? valuesOf(record.overrides.filter(({ actionId }) => actionId === id));
  const left = omit(set, Object.keys(restore));
  const overridden = pick(valuesOf(activeOverrides(removeOverrides(layers, id)).filter(isAbove(layers, id))), fields);
  const effects = [
    Object.keys(left).length > 0 && `Its ${formatValues(left)} has been changed since, and is not reverted.`,
    Object.keys(overridden).length > 0 && `A later, temporary change to ${formatValues(overridden)} stays in effect.`,
  ];
  return { subject, restore, expect: {}, effects: effects.filter((effect) => typeof effect === "string") };
}

function fieldsOverriddenBy(layers: Layers, id: string): string[] {
  const replaced = replacedSince(layers, id);
  return activeOverrides(layers)
    .filter(({ actionId, field }) => actionId === id && !(field in replaced))
    .map(({ field }) => field);
}

/** A later override without a time limit has replaced the action's for good. A timed one only covers it for a while. */
function replacedSince(layers: Layers, id: string): Values {
  const later = activeOverrides(layers).filter(isAbove(layers, id));
  return valuesOf(later.filter(({ until }) => until === undefined));
}

/** Every override is above a kept change, which has no place in the list. */
function isAbove({ overrides }: Layers, id: string): (override: Layers["overrides"][number]) => boolean {
  const top = overrides.findLastIndex(({ actionId }) => actionId === id);
  return (override) => overrides.indexOf(override) > top;
}
