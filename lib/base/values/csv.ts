// This build of the writer needs nothing of Node's, so pages can share the file.
import { stringify } from "csv-stringify/browser/esm/sync";

export type CsvCell = string | number | boolean | null | undefined;

/** Without this mark at the start of a file, Excel reads UTF-8 as the system's code page. */
export const CSV_START = "\uFEFF";

/** What a spreadsheet would run, also after white space that it trims, and in full-width letters. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;

/** Rows as RFC 4180 has them. A text that a spreadsheet could take for a formula gets an apostrophe; a number is left alone. */
export function csvRows(rows: readonly (readonly CsvCell[])[]): string {
  return stringify([...rows], {
    record_delimiter: "windows",
    quoted_string: true,
    cast: { boolean: String, string: (text) => (FORMULA.test(text) ? `'${text}` : text) },
  });
}
