export const LOG_LEVELS = ["OFF", "SEVERE", "WARNING", "INFO", "CONFIG", "FINE", "FINER", "FINEST", "ALL"] as const;

/** The level of a category that follows the unit's. */
export const INHERIT = "inherit";

/** From FINE on EclipseLink logs every statement. */
export function isVerbose(level: string): boolean {
  return (LOG_LEVELS as readonly string[]).indexOf(level) >= LOG_LEVELS.indexOf("FINE");
}

export const PROFILERS = ["NONE", "PerformanceMonitor", "PerformanceProfiler", "QueryMonitor"] as const;
export type Profiler = (typeof PROFILERS)[number];

export const PROFILER_MEANINGS: Record<Profiler, string> = {
  NONE: "No profiler. The connector goes on counting hits and misses.",
  PerformanceMonitor: "Counts and times every operation, and logs the totals each minute.",
  PerformanceProfiler: "Logs the timing of every query. It is made for one thread, not for production load.",
  QueryMonitor: "Counts cache hits and misses by query, and prints them from time to time.",
};
