// Release 0.1.0 stored a long list of like objects by column. Its rows are still read.

/** The one value of all rows, the columns of their fields, each row's value, or the frame that has those. */
export type Column = { same: unknown } | { fields: [string, Column][] } | { each: unknown[] } | { frame: number };

export function fromColumn(column: Column, length: number, inFrame: (frame: number) => unknown[]): unknown[] {
  if ("frame" in column) return inFrame(column.frame);
  if ("each" in column) return column.each;
  if ("same" in column) return new Array(length).fill(column.same);
  const columns = column.fields.map(([name, cells]) => ({ name, cells: fromColumn(cells, length, inFrame) }));
  return Array.from({ length }, (_, row) => Object.fromEntries(columns.map(({ name, cells }) => [name, cells[row]])));
}
