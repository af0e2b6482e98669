// Most of a node's readings are long lists of like objects, such as one for each entity. By column, their field names
// are written once, and so is a value that they all share. That is a quarter of the text, and quicker to make.

type Fields = Record<string, unknown>;

/** The one value of all rows, the columns of their fields, each row's value, or the frame that has those. */
export type Column = { same: unknown } | { fields: [string, Column][] } | { each: unknown[] } | { frame: number };

/** A shorter list is not worth it. */
const FEWEST_ROWS = 8;

export function isLongList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length >= FEWEST_ROWS;
}

/** `fromColumn` makes of its JSON what `JSON.parse` would make of the values' own. Texts are left to `frameFor`. */
export function toColumn(values: unknown[], frameFor: (texts: string[]) => number): Column {
  const [first] = values;
  if (values.every((value) => value === first || (isEmptyList(value) && isEmptyList(first))))
    return { same: first ?? null };
  if (values.every((value) => typeof value === "string")) return { frame: frameFor(values) };
  const names = isFields(first) ? Object.keys(first) : [];
  if (names.length === 0 || !values.every((value) => isFields(value) && hasJust(value, names))) return { each: values };
  const rows = values as Fields[];
  const fields: [string, Column][] = [];
  for (const name of names) {
    const cells = rows.map((row) => row[name]);
    if (!cells.includes(undefined)) fields.push([name, toColumn(cells, frameFor)]);
    // JSON has no such field, but would have a null for it in a list.
    else if (cells.some((cell) => cell !== undefined)) return { each: values };
  }
  return { fields };
}

export function fromColumn(column: Column, length: number, inFrame: (frame: number) => unknown[]): unknown[] {
  if ("frame" in column) return inFrame(column.frame);
  if ("each" in column) return column.each;
  if ("same" in column) return new Array(length).fill(column.same);
  const columns = column.fields.map(([name, cells]) => ({ name, cells: fromColumn(cells, length, inFrame) }));
  return Array.from({ length }, (_, row) => Object.fromEntries(columns.map(({ name, cells }) => [name, cells[row]])));
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value?.constructor === Object;
}

function hasJust(row: Fields, names: string[]): boolean {
  let count = 0;
  for (const name in row) if (name !== names[count++]) return false;
  return count === names.length;
}
