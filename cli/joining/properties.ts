// Java's properties format, as far as `Properties.store` writes it: ASCII, and one pair on each line.

const ESCAPED: Partial<Record<string, string>> = { n: "\n", r: "\r", t: "\t", f: "\f" };

export function formatProperties(values: Record<string, string | undefined>): string {
  const escaped = (text: string): string =>
    text.replace(/[^\w./-]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return Object.entries(values)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}=${escaped(value)}\n`))
    .join("");
}

export function parseProperties(text: string): Partial<Record<string, string>> {
  const unescaped = (value: string): string =>
    value.replace(/\\u([\da-f]{4})|\\(.)/gi, (_, hex: string | undefined, character: string) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPED[character] ?? character),
    );
  return Object.fromEntries([...text.matchAll(/^(\w+)=(.*)$/gm)].map(([, key, value = ""]) => [key, unescaped(value)]));
}
