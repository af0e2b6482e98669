export interface ChartLine {
  name: string;
  /** The argument of `seriesColor`. */
  color: number;
  /** Its nodes have left the app. */
  retired?: boolean;
  /** Null is a gap, and is drawn as one. */
  values: (number | null)[];
}

export interface ChartMarker {
  id: string;
  at: number;
  title: string;
  /** Who made the change. An event has none. */
  actor?: string;
}

export function seriesColor(index: number): string {
  return `var(--series-${index % 6})`;
}

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const TICK_STEPS = [1, 3, 10, 60, 240, 1440, 7200].map((minutes) => minutes * MINUTE);

/** Ticks on round times of the viewer's own zone. */
export function timeTicks(from: number, to: number): { ticks: number[]; formatTick(at: number): string } {
  const step = TICK_STEPS.find((candidate) => (to - from) / candidate <= 7) ?? 5 * DAY;
  const zone = new Date(to).getTimezoneOffset() * MINUTE;
  const first = Math.ceil((from - zone) / step) * step + zone;
  const format = new Intl.DateTimeFormat(
    "en-GB",
    step >= DAY ? { day: "numeric", month: "short" } : { timeStyle: "short" },
  );
  return {
    ticks: Array.from({ length: Math.floor((to - first) / step) + 1 }, (_, index) => first + index * step),
    formatTick: (at) => format.format(at),
  };
}

const RETIRED_OPACITY = 0.5;

/** A retired node's line is fainter, and keeps its colour. */
export function strokeOf({ color, retired }: ChartLine): { color: string; opacity: number } {
  return { color: seriesColor(color), opacity: retired ? RETIRED_OPACITY : 1 };
}
