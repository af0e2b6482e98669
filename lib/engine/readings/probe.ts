import type { Database } from "@/lib/base/db/client";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Metric, Sample, SampleSink } from "./metric";

/**
 * What one feature reads from a JVM at each poll. A large value should keep what rarely changes in a field named
 * `constant`, and carry that over from the previous value. It is then encoded once, and shared by the nodes that agree.
 */
export interface Probe<T> {
  /** The key under which the value is stored. */
  name: string;
  /** What it reads, for the connection test: "Entity caches". */
  title: string;
  /** Set by `occasionalProbe`. */
  everyPolls?: number;
  /** Fails with `unsupported`, and the step that would fix that, when the JVM has nothing of the kind. */
  read(jvm: Jvm, previous?: Previous<T>): Reply<T>;
  /** Brings a value that an earlier release stored into the present form. It leaves others as they are. */
  upgrade?(stored: T): T;
  /** A few words on what was found, for the connection test. */
  summarize(value: T): string;
  /** The numbers that go to history and to /metrics. */
  samples(value: T): Sample[];
  /** The same without the list, for a probe with hundreds. */
  emitSamples?(value: T, sink: SampleSink): void;
  /** All that `samples` can give, for a probe with so many that a reader of other metrics should pass it by. */
  metrics?: readonly Metric[];
  /**
   * Set where the counters count events that people look for one by one, so that none may be lost. A new series is
   * then taken to have started at zero, and what was counted during a gap in polling is spread evenly over the gap.
   */
  countsEvents?: boolean;
  /** Gauges computed from the value, such as a hit rate. Alert rules can watch them, but they are not stored. */
  derivedSamples?(value: T): Sample[];
  /** The probe for each app's nodes, where what it reads is chosen in the console. It keeps the name. */
  byApp?(db: Database): Promise<(app: string) => Probe<T>>;
  /** Stores whatever else must outlive this poll, before the poll itself. It may be given the same again after a crash. */
  record?(db: Database, nodeId: number, value: T): Promise<void>;
}

/**
 * A probe for what costs more to read and seldom changes. It is read at every so many polls, and at the first after an
 * action, a restart or an outage. It has no history.
 */
export function occasionalProbe<T>(
  probe: Required<Pick<Probe<T>, "name" | "title" | "everyPolls" | "read">>,
): Probe<T> {
  return { ...probe, summarize: () => "", samples: () => [] };
}

/** The probes that every poll reads. They show what a node has to offer. */
export function regularProbes(probes: readonly Probe<unknown>[]): Probe<unknown>[] {
  return probes.filter(({ everyPolls }) => everyPolls === undefined);
}

export interface Previous<T> {
  value: T;
  ageMs: number;
}

export interface Last {
  value: unknown;
  at: number;
}

/** A probe's part of a node's stored state. The last value stays when a later read fails. */
export interface StoredReading {
  last?: Last;
  problem?: { unsupported: boolean; reason: string };
  /** The polls that an occasional probe has yet to sit out. */
  resting?: number;
}

export type StoredReadings = Partial<Record<string, StoredReading>>;
