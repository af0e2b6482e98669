import { counter, gauge, type Labels } from "@/lib/engine/readings/metric";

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
  waitP50Ms: gauge("pool_wait_p50_ms", "The median wait for a connection, in milliseconds"),
  waitP99Ms: gauge("pool_wait_p99_ms", "The 99th percentile of the wait for a connection, in milliseconds"),
  waitMaxMs: gauge("pool_wait_max_ms", "The longest wait for a connection, in milliseconds"),
  holdP50Ms: gauge("pool_hold_p50_ms", "The median time for which a connection was held, in milliseconds"),
  holdP99Ms: gauge(
    "pool_hold_p99_ms",
    "The 99th percentile of the time for which a connection was held, in milliseconds",
  ),
  holdMaxMs: gauge("pool_hold_max_ms", "The longest time for which a connection was held, in milliseconds"),
};

export function poolLabels({ unit, name }: { unit: string | null; name: string }): Labels {
  return { unit: unit ?? "", pool: name };
}
