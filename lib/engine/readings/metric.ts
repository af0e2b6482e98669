export interface Metric {
  /** As Prometheus would name it, less the `beandeck_` prefix. */
  name: string;
  kind: "counter" | "gauge";
  help: string;
}

export type Labels = Readonly<Record<string, string>>;

export interface Sample {
  metric: Metric;
  labels: Labels;
  value: number;
}

/** Takes samples one by one, where there are too many to make an object of each at every poll. */
export type SampleSink = (metric: Metric, labels: Labels, value: number) => void;

const DEFINED = new Map<string, Metric>();

function define(metric: Metric): Metric {
  DEFINED.set(metric.name, metric);
  return metric;
}

/** Every metric there is, whether or not a node reports it yet. */
export function definedMetrics(): ReadonlyMap<string, Metric> {
  return DEFINED;
}

export function gauge(name: string, help: string): Metric {
  return define({ name, kind: "gauge", help });
}

export function counter(name: string, help: string): Metric {
  return define({ name, kind: "counter", help });
}

/** One sample for each metric whose field has a value. A missing number is left out, never written as zero. */
export function samplesOf<Field extends string>(
  metrics: Readonly<Record<Field, Metric>>,
  values: Readonly<Record<NoInfer<Field>, number | null>>,
  labels: Labels = {},
): Sample[] {
  const samples: Sample[] = [];
  for (const field in metrics) {
    const value = values[field];
    if (value !== null) samples.push({ metric: metrics[field], labels, value });
  }
  return samples;
}

export function gathered(emit: (sink: SampleSink) => void): Sample[] {
  const samples: Sample[] = [];
  emit((metric, labels, value) => samples.push({ metric, labels, value }));
  return samples;
}

/** The name of a series in history: `cache_hits_total{entity="Review",unit="shop"}`. */
export function seriesKey(metric: Metric, labels: Labels = {}): string {
  const pairs = Object.keys(labels)
    .sort()
    .map((label) => `${label}=${JSON.stringify(labels[label])}`);
  return pairs.length === 0 ? metric.name : `${metric.name}{${pairs.join(",")}}`;
}
