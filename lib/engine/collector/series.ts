import { LRUCache } from "lru-cache";
import { err, ok, type Result } from "neverthrow";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import { formatCount } from "@/lib/base/values/words";
import type { Series } from "@/lib/engine/contracts/history-store";
import { type Labels, type Sample, type SampleSink, seriesKey } from "@/lib/engine/readings/metric";
import type { Last, Probe } from "@/lib/engine/readings/probe";

type Sampler = Pick<Probe<unknown>, "samples" | "emitSamples" | "countsEvents">;

/** The series of a reading, without their values. Naming them is costly, and they are the same from poll to poll. */
interface Shape {
  samples: Sample[];
  /** Of a series that is there twice, only the last has its key. */
  keys: (string | undefined)[];
}

interface Sampled {
  shape: Shape;
  values: Float64Array;
}

/** Over less time than this, as between a poll and the one that follows an action, a rate is mostly noise. */
const MIN_RATE_SPAN_MS = 400;
const MAX_SERIES = 50_000;

/** Each reading is sampled once, and serves as the next poll's baseline. */
const sampledAs = new WeakMap<Last, Sampled>();
const shapes = new LRUCache<string, Shape>({ maxSize: 200_000, sizeCalculation: ({ keys }) => keys.length + 1 });

/** What history keeps of one poll: gauges as they are, and counters as a rate per second. */
export class PollSeries implements Series {
  readonly #keys: string[] = [];
  readonly #values: number[] = [];

  keys(): readonly string[] {
    return this.#keys;
  }

  values(): readonly number[] {
    return this.#values;
  }

  /** A counter that went down since the baseline was reset, and how far it had got is unknown, so it has no rate. */
  add(probe: Sampler, reading: Last, baseline: Last | undefined): Result<void, Failure> {
    const room = MAX_SERIES - this.#keys.length;
    const earlier = baseline && (sampledAs.get(baseline) ?? sampleAnew(probe, baseline, room));
    const sampled = (earlier && sampleAs(earlier.shape, probe, reading)) ?? sampleAnew(probe, reading, room);
    if (!sampled || sampled.values.length > room) {
      const reason = `The node has more than ${formatCount(MAX_SERIES)} series, which is the limit for one node.`;
      return err(failure("refused", reason));
    }
    sampledAs.set(reading, sampled);
    const { shape, values } = sampled;
    const spanMs = reading.at - (baseline?.at ?? reading.at);
    const before =
      earlier && spanMs >= MIN_RATE_SPAN_MS
        ? valuesIn(shape, earlier, probe.countsEvents ? 0 : Number.NaN)
        : new Float64Array();
    for (let index = 0; index < values.length; index++) {
      const key = shape.keys[index];
      const value = values[index] ?? Number.NaN;
      const gained = value - (before[index] ?? Number.NaN);
      const isGauge = shape.samples[index]?.metric.kind === "gauge";
      const kept = isGauge ? value : (gained * 1000) / spanMs;
      // History holds single precision, and a number past that would be infinite on every chart that it is part of.
      if (key === undefined || !(isGauge || gained >= 0) || !Number.isFinite(Math.fround(kept))) continue;
      this.#keys.push(key);
      this.#values.push(kept);
    }
    return ok();
  }
}

/** Undefined unless the reading has just the series of this shape, in their order. */
function sampleAs(shape: Shape, probe: Sampler, reading: Last): Sampled | undefined {
  const values = new Float64Array(shape.samples.length);
  let count = 0;
  let fits = true;
  const sink: SampleSink = (metric, labels, value) => {
    const known = shape.samples[count];
    fits &&= metric === known?.metric && isSame(labels, known.labels);
    values[count++] = value;
  };
  if (probe.emitSamples) probe.emitSamples(reading.value, sink);
  else for (const { metric, labels, value } of probe.samples(reading.value)) sink(metric, labels, value);
  return fits && count === values.length ? { shape, values } : undefined;
}

function sampleAnew(probe: Sampler, reading: Last, most: number): Sampled | undefined {
  const samples = probe.samples(reading.value);
  if (samples.length > most) return undefined;
  return { shape: shapeOf(samples), values: Float64Array.from(samples.map(({ value }) => value)) };
}

function isSame(labels: Labels, others: Labels): boolean {
  return labels === others || (includes(labels, others) && includes(others, labels));
}

function includes(labels: Labels, others: Labels): boolean {
  for (const name in others) if (labels[name] !== others[name]) return false;
  return true;
}

function shapeOf(samples: Sample[]): Shape {
  const keys = samples.map(({ metric, labels }) => seriesKey(metric, labels));
  const identity = keys.join("\n");
  const shape = shapes.get(identity) ?? { samples, keys: lastOfEach(keys) };
  shapes.set(identity, shape);
  return shape;
}

function lastOfEach(keys: string[]): Shape["keys"] {
  const places = new Map(keys.map((key, place) => [key, place]));
  return keys.map((key, place) => (places.get(key) === place ? key : undefined));
}

function valuesIn(shape: Shape, sampled: Sampled, absent: number): Float64Array {
  if (sampled.shape === shape) return sampled.values;
  const byKey = new Map(sampled.shape.keys.map((key, index) => [key, sampled.values[index]]));
  return Float64Array.from(shape.keys.map((key) => byKey.get(key) ?? absent));
}
