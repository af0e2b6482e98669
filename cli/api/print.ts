export interface Column<Row> {
  header: string;
  cell(row: Row): string | number | null | undefined;
  /** Aligned to the right. */
  figure?: true;
}

/** A JVM's text could otherwise move the cursor, or forge a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function formatTable<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const lines = [
    columns.map(({ header }) => header.toUpperCase()),
    ...rows.map((row) => columns.map(({ cell }) => printable(String(cell(row) ?? "-")))),
  ];
  const widths = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, line[index]?.length ?? 0), 0));
  const pad = (text: string, index: number): string =>
    text[columns[index]?.figure ? "padStart" : "padEnd"](widths[index] ?? 0);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}
