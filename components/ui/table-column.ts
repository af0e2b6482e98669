import type { ReactNode } from "react";

export interface Column<Row> {
  /** Also its name in the address. */
  id: string;
  header: string;
  cell(row: Row): ReactNode;
  /** Rows without a value sort last, whichever the direction. */
  sortBy?(row: Row): string | number | null;
  kind?: "number" | "actions";
  /** The least screen width at which it shows. */
  from?: "sm" | "lg" | "xl";
}
