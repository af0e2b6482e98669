import { LRUCache } from "lru-cache";
import { err, ok, type Result } from "neverthrow";
import { type Labels, type Sample, seriesKey } from "../history/metric";
import { type Failure, failure } from "../jolokia/failure";
import { formatCount } from "../values/words";
import type { Last, Probe } from "./probe";

/** The series of a reading, without their values. Naming them is costly, and they are the same from poll to poll. */
interface Shape {
  samples: Sample[];
  keys: string[];
}

interface Sampled {
  shape: Shape;
  values: Float64Array;
}

/** Over less time than this, as between a poll and the one that follows an action, a rate is mostly noise. */
const MIN_RATE_SPAN_MS = 400;
const MOST_SERIES = 50_000;

/** Each reading is sampled once, and serves as the next poll's baseline. */
const sampledAs = new WeakMap<Last, Sampled>();
const shapes = new LRUCache<string, Shape>({ maxSize: 200_000, sizeCalculation: ({ keys }) => keys.length + 1 });

/**
 * Adds what history keeps of a reading: gauges as they are, and counters as a rate per second since the baseline.
 * A counter that went down was reset, and how far it had got is unknown, so it has no rate in this poll.
 */
export function addSeries(
  series: Map<string, number>,
  probe: Pick<Probe<unknown>, "samples">,
  reading: Last,
  baseline: Last | undefined,
): Result<void, Failure> {
  const samples = probe.samples(reading.value);
  if (series.size + samples.length > MOST_SERIES) {
    return err(
      failure("refused", `The node has more than ${formatCount(MOST_SERIES)} series, which is the most for one.`),
    );
  }
  const earlier = baseline && (sampledAs.get(baseline) ?? sample(probe.samples(baseline.value), baseline));
  const { shape, values } = sample(samples, reading, earlier?.shape);
  const spanMs = reading.at - (baseline?.at ?? reading.at);
  const before = earlier && spanMs >= MIN_RATE_SPAN_MS ? valuesIn(shape, earlier) : [];
  shape.keys.forEach((key, index) => {
    const value = values[index] ?? Number.NaN;
    const gained = value - (before[index] ?? Number.NaN);
    const isGauge = shape.samples[index]?.metric.kind === "gauge";
    const kept = isGauge ? value : (gained * 1000) / spanMs;
    // History holds single precision, and a number past that would be infinite on every chart that it is part of.
    if ((isGauge || gained >= 0) && Number.isFinite(Math.fround(kept))) series.set(key, kept);
  });
  return ok();
}

function sample(samples: Sample[], reading: Last, likely?: Shape): Sampled {
  const values = new Float64Array(samples.length);
  samples.forEach(({ value }, index) => {
    values[index] = value;
  });
  const sampled = { shape: likely && fits(samples, likely) ? likely : shapeOf(samples), values };
  sampledAs.set(reading, sampled);
  return sampled;
}

function fits(samples: Sample[], shape: Shape): boolean {
  return (
    samples.length === shape.samples.length &&
    samples.every(({ metric, labels }, index) => {
      const known = shape.samples[index];
      return metric === known?.metric && includes(labels, known.labels) && includes(known.labels, labels);
    })
  );
}

function includes(labels: Labels, others: Labels): boolean {
  for (const name in others) if (labels[name] !== others[name]) return false;
  return true;
}

function shapeOf(samples: Sample[]): Shape {
  const keys = samples.map(({ metric, labels }) => seriesKey(metric, labels));
  const identity = keys.join("\n");
  const shape = shapes.get(identity) ?? { samples, keys };
  shapes.set(identity, shape);
  return shape;
}

function valuesIn(shape: Shape, sampled: Sampled): ArrayLike<number | undefined> {
  if (sampled.shape === shape) return sampled.values;
  const byKey = new Map(sampled.shape.keys.map((key, index) => [key, sampled.values[index]]));
  return shape.keys.map((key) => byKey.get(key));
}
