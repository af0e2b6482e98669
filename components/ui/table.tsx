"use client";

import { clsx } from "clsx";
import { ArrowDown, ArrowUp } from "lucide-react";
import { useQueryState } from "nuqs";
import { type ReactNode, useRef } from "react";
import type { CsvCell } from "@/lib/core/values/csv";
import { Figure } from "./reading";
import { useSteadyRows } from "./steady-rows";
import { TableExport, textIn } from "./table-export";

export interface Column<Row> {
  /** Also its name in the address. */
  id: string;
  header: string;
  cell(row: Row): ReactNode;
  /** Rows without a value sort last, whichever the direction. */
  sortBy?(row: Row): string | number | null;
  kind?: "number" | "actions";
  /** The least screen width at which it shows. */
  from?: "sm" | "lg";
}

interface TableProps<Row> {
  label: string;
  rows: Row[];
  columns: Column<NoInfer<Row>>[];
  keyOf(row: Row): string;
  /** A column's id, with "-" before it for descending. Without it the rows keep their order. */
  defaultSort?: string;
  dimmed?(row: Row): boolean;
  empty?: ReactNode;
  selection?: Selection<Row>;
  /** False for a few lines within a card. */
  exportable?: boolean;
}

interface Selection<Row> {
  keys: string[];
  onChange(keys: string[]): void;
  nameOf(row: Row): string;
}

const FROM = { sm: "hidden sm:table-cell", lg: "hidden lg:table-cell" };

export function Table<Row>({
  label,
  rows,
  columns,
  keyOf,
  defaultSort,
  dimmed,
  empty,
  selection,
  exportable = true,
}: TableProps<Row>): ReactNode {
  const body = useRef<HTMLTableSectionElement>(null);
  const [chosen, setSort] = useQueryState("sort", { defaultValue: "" });
  // The tables of a page share the parameter, so it may name another table's column.
  const sort = columns.some(({ id }) => id === chosen.replace(/^-/, "")) ? chosen : (defaultSort ?? "");
  const descending = sort.startsWith("-");
  const sorted = columns.find(({ id, sortBy }) => sortBy && id === sort.replace(/^-/, ""));
  const steady = useSteadyRows(sorted?.sortBy ? sortRows(rows, sorted.sortBy, descending) : rows, keyOf);
  if (rows.length === 0 && empty) return empty;

  function sortOn({ id, kind }: Column<Row>): void {
    const down = sorted?.id === id ? !descending : kind === "number";
    setSort(down ? `-${id}` : id);
  }

  /** A figure goes out as the plain number that it is sorted by, and all else as it is shown. */
  function exported(): CsvCell[][] {
    const shown = columns
      .map((column, index) => ({ ...column, index: index + (selection ? 1 : 0) }))
      .filter(({ kind }) => kind !== "actions");
    const lines = steady.rows.map((row, line) =>
      shown.map(({ kind, sortBy, index }) => {
        const cell = body.current?.rows[line]?.cells[index];
        return kind === "number" && sortBy && !cell?.querySelector("time") ? sortBy(row) : textIn(cell);
      }),
    );
    return [shown.map(({ header }) => header), ...lines];
  }

  return (
    <>
      <div className="relative overflow-x-auto px-2 sm:px-0">
        <table aria-label={label} className="w-full">
          <thead>
            <tr className="text-left text-muted text-xs">
              {selection && (
                <th scope="col" className={SELECT_CELL}>
                  <SelectBox label="Select all" keys={rows.map(keyOf)} selection={selection} />
                </th>
              )}
              {columns.map((column) => {
                const Arrow = descending ? ArrowDown : ArrowUp;
                return (
                  <th
                    key={column.id}
                    scope="col"
                    aria-sort={column === sorted ? (descending ? "descending" : "ascending") : undefined}
                    className={clsx("h-8 whitespace-nowrap font-medium", cellClasses(column))}
                  >
                    {column.sortBy ? (
                      <button
                        type="button"
                        onClick={() => sortOn(column)}
                        className="inline-flex items-center gap-1 hover:text-ink"
                      >
                        {column.header}
                        {column === sorted && <Arrow aria-hidden className="size-3" />}
                      </button>
                    ) : (
                      <span className={clsx(column.kind === "actions" && "sr-only")}>{column.header}</span>
                    )}
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody ref={body} onPointerMove={steady.hold} onPointerLeave={steady.release}>
            {steady.rows.map((row) => (
              <tr key={keyOf(row)} className={clsx("border-t hover:bg-raised/50", dimmed?.(row) && "text-muted")}>
                {selection && (
                  <td className={SELECT_CELL}>
                    <SelectBox label={`Select ${selection.nameOf(row)}`} keys={[keyOf(row)]} selection={selection} />
                  </td>
                )}
                {columns.map((column) => (
                  <td key={column.id} className={clsx("h-10 py-1", cellClasses(column))}>
                    {column.cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {exportable && <TableExport label={label} rows={exported} />}
    </>
  );
}

const SELECT_CELL = "w-px pl-2 sm:pl-4";

function SelectBox({
  label,
  keys,
  selection,
}: {
  label: string;
  keys: string[];
  selection: Omit<Selection<never>, "nameOf">;
}): ReactNode {
  const others = selection.keys.filter((key) => !keys.includes(key));
  return (
    <input
      type="checkbox"
      aria-label={label}
      className="block"
      checked={keys.every((key) => selection.keys.includes(key))}
      onChange={({ target }) => selection.onChange(target.checked ? [...others, ...keys] : others)}
    />
  );
}

function cellClasses({ kind, from }: Pick<Column<unknown>, "kind" | "from">): string {
  return clsx(
    "px-2 sm:px-3 sm:first:pl-4 sm:last:pr-4",
    kind && "whitespace-nowrap text-right",
    kind === "number" && "tabular-nums",
    kind === "actions" && "w-px",
    from && FROM[from],
  );
}

function sortRows<Row>(rows: Row[], sortBy: (row: Row) => string | number | null, descending: boolean): Row[] {
  return rows.toSorted((first, second) => {
    const [one, other] = [sortBy(first), sortBy(second)];
    if (one === null || other === null) return Number(one === null) - Number(other === null);
    const order =
      typeof one === "number" && typeof other === "number" ? one - other : String(one).localeCompare(String(other));
    return descending ? -order : order;
  });
}

export function countColumn<Id extends string>(
  id: Id,
  header: string,
  from?: "sm" | "lg",
): Column<Record<Id, number | null>> {
  return { id, header, from, kind: "number", cell: (row) => <Figure value={row[id]} />, sortBy: (row) => row[id] };
}

/** Lays out the parts of one cell. */
export function Cell({ children }: { children: ReactNode }): ReactNode {
  return <span className="inline-flex min-h-5 flex-wrap items-center gap-x-2 gap-y-0.5 align-top">{children}</span>;
}

export function RowActions({ children }: { children: ReactNode }): ReactNode {
  return <span className="inline-flex items-center gap-1 align-middle">{children}</span>;
}
