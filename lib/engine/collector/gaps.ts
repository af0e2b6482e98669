import type { Series } from "@/lib/engine/contracts/history-store";
import type { Last, Probe } from "@/lib/engine/readings/probe";
import { PollSeries } from "./series";

/** A Prometheus store refuses samples that are much older than this. */
export const MAX_FILLED_GAP_MS = 3_600_000;

/** Two successive readings of a probe that counts events, from one run of a JVM. */
export interface CountedSpan {
  probe: Probe<unknown>;
  from: Last;
  to: Last;
}

/** Gives each poll that was missed within the span the counters' mean rates. Gauges stay unknown. */
export function missedPolls({ probe, from, to }: CountedSpan, pollMs: number): { at: number; series: Series }[] {
  const missed = Math.round((to.at - from.at) / pollMs) - 1;
  if (missed < 1) return [];
  const counters = {
    countsEvents: true,
    samples: (value: unknown) => probe.samples(value).filter(({ metric }) => metric.kind === "counter"),
  };
  const series = new PollSeries();
  // Copies, since a reading's samples are remembered by its identity, and these are only some of them.
  if (series.add(counters, { ...to }, { ...from }).isErr()) return [];
  return Array.from({ length: missed }, (_, index) => ({ at: from.at + (index + 1) * pollMs, series }));
}
