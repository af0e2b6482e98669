import type { Labels } from "@/lib/engine/readings/metric";

export interface Series {
  name: string;
  labels: Labels;
}

const PAIR = /(\w+)=("(?:[^"\\]|\\.)*")/g;

/** The labels that say whose a series is. Only `node_id` is read back, so history outlives a rename. */
export const OWNER_LABELS = ["console", "node_id", "app", "node"];

/**
 * What a key of history is called in the store. The colon marks it as worked out, as a recording rule's would be, and
 * keeps it apart from a scrape of /metrics. Prometheus takes an empty label for none.
 */
export function seriesOf(key: string): Series {
  const [name = ""] = key.split("{", 1);
  const pairs = [...key.matchAll(PAIR)].map(([, label = "", quoted = '""']): [string, string] => [
    OWNER_LABELS.includes(label) ? `exported_${label}` : label,
    JSON.parse(quoted),
  ]);
  return {
    name: `beandeck:${name.replace(/_total$/, "_per_second")}`,
    labels: Object.fromEntries(pairs.filter(([, value]) => value !== "")),
  };
}

export function byName([one]: [string, string], [other]: [string, string]): number {
  return one < other ? -1 : 1;
}
