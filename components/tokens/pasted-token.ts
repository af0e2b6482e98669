import { distinct } from "@/lib/base/values/collections";

// Takes tokens out of what is copied with them: JSON, a header, a command line, a form or an address.

/** RFC 6750's characters, with any Base64 padding. An `=` that more text follows belongs to a name. */
const WORD = /[\w.~+/-]+(?:=+(?![\w~+/=-]))?/g;
const LABEL = /(?:(?:token(?:_hint)?|code|jwt)["']?\s*[:=]|\b(?:bearer|dpop)\s|--?[\w-]*token\s)\s*["']?$/i;
const ACCESS_LABEL = /(?:access[_-]?token\W*|bearer\s+)$/i;
const MAX_LABEL_LENGTH = 40;

/** Shorter than this, a word is not a token or a full line of one. */
const MIN_LENGTH = 16;
/** Longer than any id, and than a name is likely to be. */
const LONGER_THAN_A_NAME = 65;

interface Word {
  text: string;
  /** What stands before it. */
  lead: string;
  /** Whether only white space parts it from the previous word, as where a terminal has broken a line. */
  continues: boolean;
}

interface Candidate {
  /** The first word, and those that may be further lines of the same token. */
  lines: string[];
  /** Above zero if it cannot be a name. */
  rank: number;
}

/** What may be a token, likeliest first. Where one ends cannot always be told, so each reading is listed. */
export function tokensIn(pasted: string): string[] {
  const readings = candidatesIn(pasted).flatMap(({ lines }) => [lines, lines.slice(0, -1), lines.slice(0, 1)]);
  const values = readings.map((lines) => lines.join("")).flatMap((value) => [value, value.replace(/[=.]+$/, "")]);
  return distinct(values.filter(Boolean));
}

export function holdsToken(pasted: string): boolean {
  return candidatesIn(pasted).some(({ rank }) => rank > 0);
}

function candidatesIn(pasted: string): Candidate[] {
  const words = wordsIn(unescaped(pasted));
  return words
    .flatMap((word, index) => {
      const lines = linesFrom(words, index);
      return lines.join("").length >= MIN_LENGTH ? [{ lines, rank: rankOf(word, lines) }] : [];
    })
    .filter(({ lines: [first = ""], rank }) => rank > 0 || first.length >= MIN_LENGTH)
    .sort((one, other) => other.rank - one.rank);
}

function rankOf({ text, lead }: Word, lines: string[]): number {
  if (LABEL.test(lead)) return ACCESS_LABEL.test(lead) ? 4 : 3;
  if (text.startsWith("eyJ")) return 2;
  // A client's id may be a long address, but hardly one with so long a part.
  const parts = text.startsWith("//") ? text.split("/") : [lines.join("")];
  const long = text.length >= MIN_LENGTH && parts.some(({ length }) => length >= LONGER_THAN_A_NAME);
  return long ? 1 : 0;
}

/** The first line may be short, since it starts after other text, and so may the last. */
function linesFrom(words: Word[], start: number): string[] {
  const lines: string[] = [];
  for (let index = start; index < words.length; index++) {
    const word = words[index];
    if (!word || (index > start && !word.continues)) break;
    lines.push(word.text);
    if (/^(bearer|dpop)$/i.test(word.text) || (index > start && word.text.length < MIN_LENGTH)) break;
  }
  return lines;
}

function wordsIn(text: string): Word[] {
  // The name of an e-mail address is never a token, however long it is.
  const matches = [...text.matchAll(WORD)].filter((match) => text[match.index + match[0].length] !== "@");
  return matches.map(({ 0: word, index }, position) => {
    const previous = matches[position - 1];
    return {
      text: word,
      lead: text.slice(Math.max(0, index - MAX_LABEL_LENGTH), index),
      continues: previous !== undefined && /^[\s\\]+$/.test(text.slice(previous.index + previous[0].length, index)),
    };
  });
}

/** Undoes the escapes of an address and of JSON, and drops the invisible characters that chat programs insert. */
function unescaped(pasted: string): string {
  return pasted
    .replace(/(?:%|\\u00)([0-7][0-9a-f])/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/\\+(["'/])/g, "$1")
    .replace(/\p{Cf}/gu, "");
}
