/**
 * Names each part of a released value that the current one lacks or has changed. The current one may have more fields
 * and more list items, because adding is always allowed.
 */
export function missingFrom(current: unknown, released: unknown, path = ""): string[] {
  if (Array.isArray(released) && Array.isArray(current)) {
    const unmatched = [...current];
    return released.flatMap((item, index) => {
      const differences = unmatched.map((candidate) => missingFrom(candidate, item, `${path}[${index}]`));
      const match = differences.findIndex(({ length }) => length === 0);
      if (match >= 0) {
        unmatched.splice(match, 1);
        return [];
      }
      // The closest candidate gives the most useful message.
      const [closest] = differences.sort((a, b) => a.length - b.length);
      return closest ?? [`${path}[${index}] is missing: ${JSON.stringify(item)}`];
    });
  }
  if (isRecord(released) && isRecord(current)) {
    return Object.entries(released).flatMap(([name, value]) => missingFrom(current[name], value, `${path}.${name}`));
  }
  return current === released ? [] : [`${path} was ${JSON.stringify(released)}, and is ${JSON.stringify(current)}`];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
