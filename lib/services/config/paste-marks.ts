export interface PasteMark {
  at: number;
  message: string;
}

/** What copying from a web page or a chat leaves behind, and YAML then blames on something else. */
const MARKS: [pattern: RegExp, message: string][] = [
  [/^(?:```|~~~)/m, "is a Markdown code fence, which is not YAML. Remove it, and the one that closes it"],
  [
    // In the indentation, or after the dash or the colon. Inside a value or a comment it is only text.
    /^(?: *-)* *(?:[\w.-]+:)?[\u00A0\u2000-\u200B\u202F\u3000]/m,
    "has a no-break space or another special space where YAML needs a plain one. Type the spaces of this line again",
  ],
];

export function findPasteMark(text: string): PasteMark | undefined {
  return MARKS.flatMap(([pattern, message]) => {
    const at = text.search(pattern);
    return at < 0 ? [] : [{ at, message }];
  })[0];
}
