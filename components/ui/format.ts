import { formatCount } from "@/lib/base/values/words";

export function formatRate(perSecond: number): string {
  if (perSecond === 0) return "0";
  return perSecond >= 100 ? formatCount(perSecond) : perSecond.toFixed(perSecond < 1 ? 2 : 1);
}

export function formatBytes(bytes: number): string {
  return bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(1)} GB` : `${formatCount(bytes / 2 ** 20)} MB`;
}

export function formatMillis(ms: number): string {
  return ms >= 1_000 ? `${formatRate(ms / 1_000)} s` : `${formatRate(ms)} ms`;
}

const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const dayAndClock = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

/** The time of day, with the date unless that is today's. */
export function formatMoment(at: number | string): string {
  const date = new Date(at);
  return (date.toDateString() === new Date().toDateString() ? clock : dayAndClock).format(date);
}

/** As a `datetime-local` field wants it, which happens to be how Sweden writes a time. */
export function toLocalTime(time: string): string {
  return Date.parse(time) ? new Date(time).toLocaleString("sv").replace(" ", "T") : "";
}
