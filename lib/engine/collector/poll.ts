import { randomInt } from "node:crypto";
import { err, ok, type Result } from "neverthrow";
import { type Failure, failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm } from "@/lib/base/jolokia/jvm";
import type { PollCache } from "@/lib/base/jolokia/poll-cache";
import { causeOf } from "@/lib/base/log";
import { diagnosticsProbe } from "@/lib/engine/readings/diagnostics";
import type { Last, Probe, StoredReading, StoredReadings } from "@/lib/engine/readings/probe";
import { readRunId, readStartTime, startTimeProbe } from "@/lib/engine/readings/start-time";
import { type CountedSpan, MAX_FILLED_GAP_MS } from "./gaps";
import { PollSeries } from "./series";

export interface Poll {
  readings: StoredReadings;
  series: PollSeries;
  countedSpans: CountedSpan[];
}

/** How soon an occasional probe that failed is tried again. */
const RETRY_POLLS = 12;

export interface Timing {
  now: number;
  maxGapMs: number;
  /** Somebody waits for this poll, so the occasional probes are left to the next. */
  afterChange?: boolean;
}

/**
 * Reads every probe from one JVM. A probe that fails costs only its own reading.
 * Counters become rates only against a reading younger than `maxGapMs`, so an outage stays a gap on the chart.
 * The exception is a probe that counts events, as long as the JVM has not restarted.
 */
export async function poll(
  strict: Jvm,
  probes: readonly Probe<unknown>[],
  stored: StoredReadings,
  { now, maxGapMs, afterChange }: Timing,
  pollCache?: PollCache,
): Promise<Result<Poll, Failure>> {
  if (afterChange) pollCache?.clear();
  pollCache?.beginPoll();
  const jvm = strict.lenient(pollCache);
  const series = new PollSeries();
  const countedSpans: CountedSpan[] = [];
  const before = stored[startTimeProbe.name]?.last;
  const runId = readRunId(jvm).unwrapOr("");

  async function read(probe: Probe<unknown>): Promise<[string, StoredReading]> {
    const last = stored[probe.name]?.last;
    const result = await readAndSample(probe, last).catch((error: unknown) =>
      err(failure("refused", `The console could not interpret the JVM's answer: ${causeOf(error)}`)),
    );
    if (result.isOk()) return [probe.name, { last: result.value }];
    const problem = { unsupported: result.error.kind === "unsupported", reason: result.error.reason };
    return [probe.name, problem.unsupported ? { problem } : { last, problem }];
  }

  async function readAndSample(probe: Probe<unknown>, last: Last | undefined): Promise<Result<Last, Failure>> {
    const result = await probe.read(jvm, last && { value: last.value, ageMs: now - last.at });
    const spansGap = probe.countsEvents && last && (await isOfThisRun(last));
    return result.andThen((value) => {
      const next = { value, at: now };
      const baseline = last && (spansGap || now - last.at <= maxGapMs) ? last : undefined;
      if (spansGap) countedSpans.push({ probe, from: last, to: next });
      return probe.everyPolls === undefined ? series.add(probe, next, baseline).map(() => next) : ok(next);
    });
  }

  /** The stored start time vouches only for the readings of its own poll. */
  async function isOfThisRun({ at }: Last): Promise<boolean> {
    return now - at <= MAX_FILLED_GAP_MS && at === before?.at && before.value !== "" && before.value === (await runId);
  }

  async function readIfDue(probe: Probe<unknown>): Promise<[string, StoredReading]> {
    if (probe.everyPolls === undefined) return read(probe);
    const kept = stored[probe.name];
    if (afterChange || kept?.resting)
      return [probe.name, { ...kept, resting: afterChange ? 0 : (kept?.resting ?? 1) - 1 }];
    const [name, reading] = await read(probe);
    const polls = Math.min(probe.everyPolls, reading.problem ? RETRY_POLLS : Infinity);
    // Nodes that were met together would otherwise all have their costly polls at the same moments.
    return [name, { ...reading, resting: kept ? polls - 1 : randomInt(Math.floor(polls / 3), polls) }];
  }

  const [contact, startTime, ...others] = await Promise.all([
    readStartTime(jvm),
    read(startTimeProbe),
    ...probes.map(readIfDue),
  ]);
  // A policy may forbid that attribute and allow the rest, so the poll fails only if the node does not answer.
  if (contact.isErr() && isUnreachable(contact.error)) {
    pollCache?.clear();
    return err(contact.error);
  }
  // What was read before a restart or an outage may no longer hold.
  const continuous = !before || (before.value === startTime[1].last?.value && now - before.at <= maxGapMs);
  if (!continuous) pollCache?.clear();
  const readings = others.filter(([, { last, resting }]) => continuous || resting === undefined || last?.at === now);
  return ok({
    readings: Object.fromEntries([startTime, ...readings, await read(diagnosticsProbe)]),
    series,
    countedSpans,
  });
}
