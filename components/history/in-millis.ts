/** Metrics are in seconds, and a chart with the scale `millis` shows milliseconds. */
export function inMillis([seconds]: number[]): number | null {
  return seconds === undefined ? null : seconds * 1000;
}
