import type { Values } from "@/lib/engine/contracts/action";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";

// What a node should have is decided field by field. From the bottom up, the layers are the application's own value, the
// app's kept value, the overrides that last until a restart, and at most one override with a time limit. The top one wins.

/** Bounds the record of a node that a script changes all day. An older override can no longer be reverted. */
const MAX_OVERRIDES_PER_FIELD = 50;

export interface Override {
  /** Null if no action can be named, as for the value of a setting that was forgotten. */
  actionId: string | null;
  field: string;
  value: Values[string];
  until?: number | undefined;
  /** The kept change that has replaced it. It counts again if that change is reverted. */
  replacedBy?: string | undefined;
}

/** What the console knows of one subject on one node, since that subject last started with its own values. */
export interface Layers {
  /** The values before the console changed any. */
  own: Values;
  /** The values that the console last left there. A node that has others was changed from outside. */
  held: Values;
  /** The fields with a new kept value that the node has not been given. It gets them even if it was changed from outside. */
  pending: string[];
  /** Oldest first. */
  overrides: Override[];
}

export const NO_LAYERS: Layers = { own: {}, held: {}, pending: [], overrides: [] };

export function activeOverrides({ overrides }: Layers): Override[] {
  return overrides.filter(({ replacedBy }) => replacedBy === undefined);
}

export function timedOverrides({ overrides }: Pick<Layers, "overrides">): (Override & { until: number })[] {
  return overrides.flatMap(({ until, ...override }) => (until === undefined ? [] : [{ ...override, until }]));
}

export function valuesOf(overrides: Override[]): Values {
  return Object.fromEntries(overrides.map(({ field, value }) => [field, value]));
}

/** The top value of each field that has a layer, and the application's own for one whose last layer has gone. */
export function wantedValues(layers: Layers, kept: Values): Values {
  return { ...pick(layers.own, Object.keys(layers.held)), ...kept, ...valuesOf(activeOverrides(layers)) };
}

export function changedOutside({ held, pending }: Layers, present: Values): string[] {
  return differingFields(pick(held, Object.keys(present)), present).filter((field) => !pending.includes(field));
}

/** Takes note of what a node has: its own values where the console has set none, and the wanted values that it has already. */
export function observe(layers: Layers, kept: Values, present: Values): Layers {
  const seen = { ...layers, own: { ...layers.own, ...omit(present, Object.keys(layers.held)) } };
  const wanted = wantedValues(seen, kept);
  return hold(seen, kept, omit(wanted, differingFields(wanted, present)));
}

/**
 * An outside change ends the overrides of its field and becomes the node's own value. That is not so for a kept field, where
 * it is drift, unless it has put the kept value back. `present` must come straight from the node: a poll can be out of date.
 */
export function acceptOutsideChanges(layers: Layers, kept: Values, present: Values): Layers {
  const accepted = changedOutside(layers, present).filter(
    (field) => !(field in kept) || present[field] === kept[field],
  );
  const overrides = layers.overrides.filter(({ field }) => !accepted.includes(field));
  const held = omit(
    layers.held,
    accepted.filter((field) => !(field in kept)),
  );
  return observe({ ...layers, overrides, held }, kept, present);
}

/** Records that the node has been given these values. A field that has no layer is the application's again. */
export function hold(layers: Layers, kept: Values, values: Values): Layers {
  const layered = { ...kept, ...valuesOf(activeOverrides(layers)) };
  const fields = Object.keys(values);
  const released = fields.filter((field) => !(field in layered));
  return {
    ...layers,
    held: omit({ ...layers.held, ...values }, released),
    pending: layers.pending.filter((field) => !fields.includes(field)),
  };
}

interface NewOverride {
  actionId: string;
  values: Values;
  until?: number | undefined;
}

/** It takes the place of a timed override on the same field, so a trial can be extended, or made to last. */
export function addOverride(
  layers: Layers,
  kept: Values,
  before: Values,
  { actionId, values, until }: NewOverride,
): Layers {
  const topOf = (some: Layers): Values => ({ ...some.own, ...wantedValues(some, kept) });
  const isRepair = (field: string): boolean =>
    until === undefined && values[field] === topOf(layers)[field] && values[field] !== before[field];
  const fields = Object.keys(values).filter((field) => !isRepair(field));
  const rest = { ...layers, overrides: withoutTimed(layers.overrides, fields) };
  // A lasting override with the value that lies under it would hide nothing, until that value is reverted.
  const added = Object.entries(pick(values, fields))
    .filter(([field, value]) => until !== undefined || value !== topOf(rest)[field])
    .map(([field, value]) => ({ actionId, field, value, until }));
  return { ...rest, overrides: newestOf([...rest.overrides, ...added]) };
}

export function withoutTrials(layers: Layers): Layers {
  return { ...layers, overrides: layers.overrides.filter(({ until }) => until === undefined) };
}

export function removeOverrides(layers: Layers, actionId: string): Layers {
  return { ...layers, overrides: layers.overrides.filter((override) => override.actionId !== actionId) };
}

/** A kept change is for every node, so it ends the trials on its fields and replaces the other overrides. */
export function keepFields(layers: Layers, fields: string[], actionId: string): Layers {
  return {
    ...layers,
    pending: [...new Set([...layers.pending, ...fields])],
    overrides: withoutTimed(layers.overrides, fields).map((override) =>
      fields.includes(override.field) ? { ...override, replacedBy: override.replacedBy ?? actionId } : override,
    ),
  };
}

export function undoKeep(layers: Layers, fields: string[], actionId: string): Layers {
  return {
    ...layers,
    pending: layers.pending.filter((field) => !fields.includes(field)),
    overrides: layers.overrides.map(({ replacedBy, ...override }) =>
      replacedBy === actionId && fields.includes(override.field) ? override : { ...override, replacedBy },
    ),
  };
}

/** The node keeps the values of a forgotten setting until it restarts. */
export function forgetValues(layers: Layers, forgotten: Values): Layers {
  const overridden = valuesOf(activeOverrides(layers));
  const lasting = Object.entries(pick(layers.held, Object.keys(forgotten))).map(([field, value]) => ({
    actionId: null,
    field,
    value: field in overridden ? (forgotten[field] ?? null) : value,
  }));
  const pending = layers.pending.filter((field) => !(field in forgotten));
  return { ...layers, pending, overrides: [...lasting, ...layers.overrides] };
}

function withoutTimed(overrides: Override[], fields: string[]): Override[] {
  return overrides.filter(({ field, until }) => until === undefined || !fields.includes(field));
}

function newestOf(overrides: Override[]): Override[] {
  return overrides.filter(
    ({ field }, index) =>
      overrides.slice(index).filter((later) => later.field === field).length <= MAX_OVERRIDES_PER_FIELD,
  );
}
