import { gauge, type Labels, seriesKey } from "@/lib/engine/readings/metric";

/** A number in an MBean: an attribute, or what `path` leads to inside one. */
export interface Pin {
  mbean: string;
  attribute: string;
  path: string[];
}

export const MAX_PINS = 24;
export const PINNED_VALUE = gauge("pinned_value", "A number that has been pinned in the MBean browser");

export function pinLabel({ attribute, path }: Pin): string {
  return [attribute, ...path].join(".");
}

export function pinLabels(pin: Pin): Labels {
  return { mbean: pin.mbean, attribute: pinLabel(pin) };
}

export function pinSeries(pin: Pin): string {
  return seriesKey(PINNED_VALUE, pinLabels(pin));
}
