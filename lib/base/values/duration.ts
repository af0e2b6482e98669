import { err, ok, type Result } from "neverthrow";
import { plainDuration } from "./java-literal";

const UNITS = [
  { symbol: "d", ms: 86_400_000, spellings: /^(d|days?)$/ },
  { symbol: "h", ms: 3_600_000, spellings: /^(h|hrs?|hours?)$/ },
  { symbol: "m", ms: 60_000, spellings: /^(m|mins?|minutes?)$/ },
  { symbol: "s", ms: 1_000, spellings: /^(s|secs?|seconds?)$/ },
  { symbol: "ms", ms: 1, spellings: /^(ms|millis|milliseconds?)$/ },
] as const;

const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;
const ISO_8601 = /^p(\d+d)?(?:t((?:\d+h)?(?:\d+m)?(?:\d+(?:\.\d+)?s)?))?$/;

/**
 * Reads "10m", "10 min", "1h 30m", "PT10M" or "Duration.ofMinutes(10)" as milliseconds. A bare number could be anything,
 * so it is refused.
 */
export function parseDuration(input: string): Result<number, string> {
  const typed = plainDuration(input).toLowerCase();
  const iso = ISO_8601.exec(typed);
  const parts = iso ? `${iso[1] ?? ""}${iso[2] ?? ""}` : typed;
  if (/^\d+(\.\d+)?$/.test(parts)) return err(`"${parts}" needs a unit, as in ${parts}s or ${parts}m`);

  const unreadable = err(`"${input}" is not a duration such as 30s, 10m or 2h`);
  if (parts === "" || parts.replace(PART, "") !== "") return unreadable;
  let total = 0;
  for (const [, amount, spelling = ""] of parts.matchAll(PART)) {
    const unit = UNITS.find(({ spellings }) => spellings.test(spelling));
    if (!unit) return unreadable;
    total += Number(amount) * unit.ms;
  }
  return Number.isSafeInteger(Math.round(total)) ? ok(Math.round(total)) : unreadable;
}

/** The exact duration, in a form that `parseDuration` reads back. */
export function formatDuration(ms: number): string {
  const parts: string[] = [];
  let rest = ms;
  for (const unit of UNITS) {
    const amount = Math.floor(rest / unit.ms);
    if (amount > 0) parts.push(`${amount}${unit.symbol}`);
    rest -= amount * unit.ms;
  }
  return parts.join(" ") || "0s";
}

/** The largest unit alone, for ages. */
export function formatRoughDuration(ms: number): string {
  const unit = UNITS.find((candidate) => candidate.ms <= ms && candidate.ms >= 1_000);
  return unit ? `${Math.floor(ms / unit.ms)}${unit.symbol}` : "0s";
}

/** A time that is still to come. Cutting it to its largest unit, as an age is, would turn 1h 59m into 1h. */
export function formatTimeLeft(ms: number): string {
  const step = ms >= 86_400_000 ? 3_600_000 : ms >= 600_000 ? 60_000 : 1_000;
  return formatDuration(Math.round(ms / step) * step);
}
