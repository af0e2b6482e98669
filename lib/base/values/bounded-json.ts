import { err, ok, type Result } from "neverthrow";
import { formatCount } from "./words";

/** The MBean browser asks for ten levels, and nothing else has half as many. */
const MAX_LEVELS = 64;
/** A snapshot of 2,000 entities has 30,000. Parsed, a million empty objects take about 60 MB. */
const MAX_VALUES = 1_000_000;

const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/;

/** Parses JSON from outside, unless that would use up the stack or the heap. The error says what the text is instead. */
export function parseBoundedJson(text: string, { strict = false } = {}): Result<unknown, string> {
  const start = /\S/.exec(text)?.[0];
  if (start === "<") return err("a web page");
  return measure(text).andThen(({ complete }) => {
    if (!complete && (start === "[" || start === "{")) return err("JSON that is cut off");
    // Some writers spell out what JSON has no number for. Unless strict, that costs one field, not the whole text.
    return parse(text).orElse(() =>
      parse(replaceOutsideStrings(text, /NaN|-?Infinity/, () => "null")).andThen((json) =>
        strict ? err("NaN or Infinity for a number") : ok(json),
      ),
    );
  });
}

/** Replaces what the pattern matches in a JSON text, except within its strings. */
export function replaceOutsideStrings(json: string, pattern: RegExp, replace: (token: string) => string): string {
  const stringOrToken = new RegExp(`${JSON_STRING.source}|${pattern.source}`, "g");
  return json.replace(stringOrToken, (token) => (token.startsWith('"') ? token : replace(token)));
}

function parse(text: string): Result<unknown, string> {
  try {
    return ok(JSON.parse(text));
  } catch {
    return err("something other than JSON");
  }
}

function measure(text: string): Result<{ complete: boolean }, string> {
  let levels = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = endOfString(text, at);
      if (at < 0) return ok({ complete: false });
    } else if (char === "]" || char === "}") {
      levels--;
    } else if (char === "," || char === "[" || char === "{") {
      if (char !== "," && ++levels > MAX_LEVELS) return err(`JSON that is nested more than ${MAX_LEVELS} deep`);
      if (++values > MAX_VALUES) return err(`JSON of more than ${formatCount(MAX_VALUES)} values`);
    }
  }
  return ok({ complete: levels <= 0 });
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return -1;
}
