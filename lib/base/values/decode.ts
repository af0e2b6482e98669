import { err, ok, type Result } from "neverthrow";

/** Reads text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. Nothing is guessed. */
export function decodeText(bytes: Uint8Array): Result<string, { line: number }> {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // UTF-32 looks like UTF-16 with a NUL after every character.
    return text.includes("\0") ? err({ line: lineOf(text, "\0") }) : ok(text);
  } catch {
    return err({ line: lineOf(new TextDecoder(encoding).decode(bytes), "\uFFFD") });
  }
}

/** Without a mark, UTF-16 shows in the zero half of its first character, which in these formats is ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

function lineOf(text: string, char: string): number {
  return text.slice(0, text.indexOf(char)).split("\n").length;
}

/** Undefined for what is not JSON. */
export function decodeJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
