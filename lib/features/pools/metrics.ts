import { counter, gauge, type Labels } from "@/lib/engine/readings/metric";
import type { UsageFigures } from "./usage/figures";

export const POOL_METRICS = {
  active: gauge("pool_active", "Connections in use"),
  idle: gauge("pool_idle", "Connections open and free"),
  waiting: gauge("pool_waiting", "Threads waiting for a connection"),
  max: gauge("pool_max", "The pool's maximum size"),
};

/** Each gauge covers the time since the poll before. */
export const USAGE_METRICS = {
  borrows: counter("pool_borrows_total", "Requests for a connection"),
  timeouts: counter("pool_timeouts_total", "Requests that gave up waiting for a connection"),
  peak: gauge("pool_peak", "The most connections in use at once between two polls"),
  waitP50: gauge("pool_wait_p50_seconds", "The median wait for a connection"),
  waitP99: gauge("pool_wait_p99_seconds", "The 99th percentile of the wait for a connection"),
  waitMax: gauge("pool_wait_max_seconds", "The longest wait for a connection"),
  holdP50: gauge("pool_hold_p50_seconds", "The median time for which a connection was held"),
  holdP99: gauge("pool_hold_p99_seconds", "The 99th percentile of the time for which a connection was held"),
  holdMax: gauge("pool_hold_max_seconds", "The longest time for which a connection was held"),
};

/** The API gives times in milliseconds, and metrics are in seconds. */
export function usageValues(figures: UsageFigures): Record<keyof typeof USAGE_METRICS, number | null> {
  const seconds = (ms: number | null): number | null => (ms === null ? null : ms / 1000);
  return {
    borrows: figures.borrows,
    timeouts: figures.timeouts,
    peak: figures.peak,
    waitP50: seconds(figures.waitP50Ms),
    waitP99: seconds(figures.waitP99Ms),
    waitMax: seconds(figures.waitMaxMs),
    holdP50: seconds(figures.holdP50Ms),
    holdP99: seconds(figures.holdP99Ms),
    holdMax: seconds(figures.holdMaxMs),
  };
}

export function poolLabels({ unit, name }: { unit: string | null; name: string }): Labels {
  return { unit: unit ?? "", pool: name };
}
