import { err, ok, type Result } from "neverthrow";
import { formatDuration, parseDuration } from "@/lib/base/values/duration";
import { unquoted } from "@/lib/base/values/java-literal";
import { knows, type UnknownField } from "@/lib/protocols/connector/unknown-fields";

/** After an age, at a time of day, or never. At most one is set. */
export interface Expiry {
  expiryMs: number | null;
  expiresAt: string | null;
}

const MAX_EXPIRY_MS = 3650 * 86_400_000;
const TIME_OF_DAY = /^(?:(?:daily )?at )?(\d{1,2}):(\d\d)(?::(\d\d))?$/;

/** Reads milliseconds, "10m", "at 03:00" or "none", and gives the text that `formatExpiry` would. */
export function normalizeExpiry(input: string | number | null): Result<string | null, string> {
  return parseExpiry(input).map(formatExpiry);
}

export function parseExpiry(input: string | number | null): Result<Expiry, string> {
  const typed = unquoted(String(input ?? "none")).toLowerCase();
  if (typed === "none" || typed === "never") return ok({ expiryMs: null, expiresAt: null });

  const [time, hour = "", minute = "", second = "00"] = TIME_OF_DAY.exec(typed) ?? [];
  // "1:30" could as well be an hour and a half.
  if (time && !typed.includes("at"))
    return err(`"${typed}" is ambiguous: write "at ${typed}", or a duration such as 1h 30m`);
  if (time) {
    return Number(hour) < 24 && Number(minute) < 60 && Number(second) < 60
      ? ok({ expiryMs: null, expiresAt: `${hour.padStart(2, "0")}:${minute}:${second}` })
      : err(`"${input}" is not a time of day`);
  }
  return (typeof input === "number" ? ok(input) : parseDuration(typed)).andThen((expiryMs) =>
    Number.isInteger(expiryMs) && expiryMs >= 1 && expiryMs <= MAX_EXPIRY_MS
      ? ok({ expiryMs, expiresAt: null })
      : err('must be from 1 ms to 10 years, or "none"'),
  );
}

/** An expiry for a person to read, such as "1h", "10m idle" or "unknown". Null for none. */
export function describeExpiry(cache: {
  expiryMs: number | null;
  expiresAt?: string | null;
  idleMs: number | null;
  unknown: UnknownField[];
}): string | null {
  if (!knows(cache, "expiry")) return "unknown";
  const { expiryMs, expiresAt = null, idleMs } = cache;
  const parts = [formatExpiry({ expiryMs, expiresAt }), idleMs === null ? null : `${formatDuration(idleMs)} idle`];
  return parts.filter((part) => part !== null).join(" or ") || null;
}

export function formatExpiry({ expiryMs, expiresAt }: Expiry): string | null {
  if (expiresAt !== null) return `at ${expiresAt.replace(/^(\d\d:\d\d):00$/, "$1")}`;
  return expiryMs === null ? null : formatDuration(expiryMs);
}
