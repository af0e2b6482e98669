"use client";

import { clsx } from "clsx";
import { ArrowDown, ArrowUp } from "lucide-react";
import { useQueryState } from "nuqs";
import { Fragment, lazy, type ReactNode, Suspense } from "react";
import { Figure } from "./reading";
import { useSteadyRows } from "./steady-rows";
import type { Column } from "./table-column";
import { TableExport } from "./table-export";
import { SELECT_CELL, SelectBox, type Selection, TableSelection } from "./table-selection";
import type { RowProps } from "./table-window";

export type { Column };

const TableWindow = lazy(() => import("./table-window"));

/** Up to this many rows are all drawn, so that the browser's own search finds them. */
const MAX_DRAWN_WHOLE = 100;

interface TableProps<Row> {
  label: string;
  rows: Row[];
  columns: Column<NoInfer<Row>>[];
  keyOf(row: Row): string;
  /** A column's id, with "-" before it for descending. Without it the rows keep their order. */
  defaultSort?: string;
  dimmed?(row: Row): boolean;
  empty?: ReactNode;
  selection?: Selection & { nameOf(row: Row): string };
  /** False for a few lines within a card. */
  exportable?: boolean;
}

const FROM = { sm: "hidden sm:table-cell", lg: "hidden lg:table-cell", xl: "hidden xl:table-cell" };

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

  const keys = steady.rows.map(keyOf);
  const windowed = keys.length > MAX_DRAWN_WHOLE;
  const pointer = { onPointerMove: steady.hold, onPointerLeave: steady.release };

  function draw(index: number, props: RowProps = {}): ReactNode {
    const row = steady.rows[index];
    return (
      row !== undefined && (
        <tr {...props} className={clsx("border-t hover:bg-raised/50", dimmed?.(row) && "text-muted")}>
          {selection && (
            <td className={SELECT_CELL}>
              <SelectBox label={`Select ${selection.nameOf(row)}`} keys={[keyOf(row)]} />
            </td>
          )}
          {columns.map((column) => (
            <td key={column.id} className={clsx("h-10 py-1", cellClasses(column))}>
              {column.cell(row)}
            </td>
          ))}
        </tr>
      )
    );
  }

  return (
    <TableSelection value={selection}>
      <div className="relative overflow-x-auto px-2 sm:px-0">
        <table aria-label={label} aria-rowcount={windowed ? keys.length + 1 : undefined} className="w-full">
          <thead>
            <tr aria-rowindex={windowed ? 1 : undefined} className="text-left text-muted text-xs">
              {selection && (
                <th scope="col" className={SELECT_CELL}>
                  <SelectBox label="Select all" keys={keys} />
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
          {windowed ? (
            <Suspense>
              <TableWindow {...pointer} keys={keys} draw={draw} />
            </Suspense>
          ) : (
            <tbody {...pointer}>
              {keys.map((key, index) => (
                <Fragment key={key}>{draw(index)}</Fragment>
              ))}
            </tbody>
          )}
        </table>
      </div>
      {exportable && <TableExport label={label} rows={steady.rows} columns={columns} keyOf={keyOf} />}
    </TableSelection>
  );
}

function cellClasses({ kind, from }: Pick<Column<unknown>, "kind" | "from">): string {
  return clsx(
    "px-2 sm:px-3 sm:first:pl-4 sm:last:pr-4",
    kind && "whitespace-nowrap text-right",
    kind === "number" && "tabular-nums",
    kind === "actions" && "w-px max-sm:px-0",
    from && FROM[from],
  );
}

const collator = new Intl.Collator();

function sortRows<Row>(rows: Row[], sortBy: (row: Row) => string | number | null, descending: boolean): Row[] {
  return rows
    .map((row) => ({ row, value: sortBy(row) }))
    .sort(({ value: one }, { value: other }) => {
      if (one === null || other === null) return Number(one === null) - Number(other === null);
      const order =
        typeof one === "number" && typeof other === "number"
          ? one - other
          : collator.compare(String(one), String(other));
      return descending ? -order : order;
    })
    .map(({ row }) => row);
}

export function countColumn<Id extends string>(
  id: Id,
  header: string,
  from?: "sm" | "lg" | "xl",
): Column<Record<Id, number | null>> {
  return { id, header, from, kind: "number", cell: (row) => <Figure value={row[id]} />, sortBy: (row) => row[id] };
}

/** Lays out the parts of one cell. */
export function Cell({ children }: { children: ReactNode }): ReactNode {
  return <span className="inline-flex min-h-5 flex-wrap items-center gap-x-2 gap-y-0.5 align-top">{children}</span>;
}

/** At phone width, a line below a cell's own content with that of a column which shows only from `sm`. */
export function PhoneLine({ children }: { children: ReactNode }): ReactNode {
  return (
    <span data-repeated className="block last:pb-1 sm:hidden">
      {children}
    </span>
  );
}

export function RowActions({ children }: { children: ReactNode }): ReactNode {
  return <span className="inline-flex items-center gap-1 align-middle">{children}</span>;
}
