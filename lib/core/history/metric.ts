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
  return (Object.keys(metrics) as Field[]).flatMap((field) => {
    const value = values[field];
    return value === null ? [] : [{ metric: metrics[field], labels, value }];
  });
}

/** The name of a series in history: `cache_hits_total{entity="Review",unit="shop"}`. */
export function seriesKey(metric: Metric, labels: Labels = {}): string {
  const pairs = Object.keys(labels)
    .sort()
    .map((label) => `${label}=${JSON.stringify(labels[label])}`);
  return pairs.length === 0 ? metric.name : `${metric.name}{${pairs.join(",")}}`;
}

/**
 * What history keeps of a poll: gauges as they are, and counters as a rate per second since the baseline.
 * A counter that went down was reset, and how far it had got is unknown, so it has no rate in this poll.
 */
export function toSeries(samples: Sample[], baseline?: { value: Sample[]; ageMs: number }): Map<string, number> {
  const earlier = new Map(baseline?.value.map(({ metric, labels, value }) => [seriesKey(metric, labels), value]));
  const series = new Map<string, number>();
  for (const { metric, labels, value } of samples) {
    const key = seriesKey(metric, labels);
    const before = earlier.get(key);
    if (metric.kind === "gauge") series.set(key, value);
    else if (baseline && baseline.ageMs >= MIN_RATE_SPAN_MS && before !== undefined && value >= before) {
      series.set(key, ((value - before) * 1000) / baseline.ageMs);
    }
  }
  return series;
}

/** Over less time than this, as between a poll and the one that follows an action, a rate is mostly noise. */
const MIN_RATE_SPAN_MS = 400;
