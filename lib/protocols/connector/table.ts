import { z } from "zod";

const MAX_ROWS = 20_000;
const MAX_COLUMNS = 100;

export type Row = Record<string, unknown>;

/** A `{columns, rows}` table of the protocol, with each cell under its column's name. */
export const Rows = z
  .object({
    columns: z.array(z.string()).max(MAX_COLUMNS, "it has more than 100 columns"),
    rows: z.array(z.custom<unknown[]>(Array.isArray, "expected a row")).max(MAX_ROWS, "it has more than 20,000 rows"),
  })
  .transform(({ columns, rows }) => rows.map((cells) => named(columns, cells)));

/** A table as a list of rows. */
export function table<Parsed>(row: z.ZodType<Parsed, Row>): z.ZodType<Parsed[]> {
  return Rows.pipe(z.compile(z.array(row)));
}

function named(columns: string[], cells: unknown[]): Row {
  const row: Row = {};
  for (let index = 0; index < columns.length; index++) row[columns[index] ?? ""] = cells[index];
  return row;
}
