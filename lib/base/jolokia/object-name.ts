export interface ObjectName {
  domain: string;
  /** Values are unquoted. */
  keys: Readonly<Record<string, string>>;
}

const PROPERTY = /([^,=:]+)=("(?:[^"\\]|\\.)*"|[^,=:"]*)(?:,(?!$)|$)/gsy;

/** Key order varies between answers, so names are parsed before they are compared. */
export function parseObjectName(text: string): ObjectName | undefined {
  const colon = text.indexOf(":");
  const properties = text.slice(colon + 1);
  const matches = [...properties.matchAll(PROPERTY)];
  if (colon < 0 || matches.length === 0 || matches.map(([whole]) => whole).join("") !== properties) return undefined;
  return {
    domain: text.slice(0, colon),
    keys: Object.fromEntries(matches.map(([, key, value = ""]) => [key, unquote(value)])),
  };
}

/** As `javax.management.ObjectName.quote`. */
export function quote(value: string): string {
  return `"${value.replace(/["*?\\\n]/g, (char) => (char === "\n" ? "\\n" : `\\${char}`))}"`;
}

function unquote(value: string): string {
  if (!value.startsWith('"')) return value;
  return value.slice(1, -1).replace(/\\(.)/gs, (_, char: string) => (char === "n" ? "\n" : char));
}
