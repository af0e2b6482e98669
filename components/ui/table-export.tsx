"use client";

import { Download } from "lucide-react";
import { type ReactNode, useState } from "react";
import { createPortal, flushSync } from "react-dom";
import type { CsvCell } from "@/lib/base/values/csv";
import { Button } from "./button";
import type { Column } from "./table-column";

interface TableExportProps<Row> {
  label: string;
  rows: Row[];
  columns: Column<Row>[];
  keyOf(row: Row): string;
}

export function TableExport<Row>({ label, rows, columns, keyOf }: TableExportProps<Row>): ReactNode {
  const [sheet, setSheet] = useState<HTMLElement>();
  const exported = columns.filter(({ kind }) => kind !== "actions");

  /** A long table has only some of its rows on the page, so all are drawn out of sight, and read from there. */
  function lines(): CsvCell[][] {
    const drawn = document.createElement("div");
    flushSync(() => setSheet(drawn));
    const cells = [...drawn.children].map((line) => [...line.children]);
    const values = rows.map((row, line) => exported.map((column, index) => valueIn(cells[line]?.[index], column, row)));
    setSheet(undefined);
    return [exported.map(({ header }) => header), ...values];
  }

  async function download(): Promise<void> {
    const content = lines();
    const { CSV_START, csvRows } = await import("@/lib/base/values/csv");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([CSV_START + csvRows(content)], { type: "text/csv" }));
    link.download = `${label.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
    link.click();
    URL.revokeObjectURL(link.href);
  }

  return (
    <div className="flex justify-end border-t px-2 py-0.5">
      <Button look="quiet" small icon={Download} title={`Download the rows of "${label}"`} onClick={download}>
        CSV
      </Button>
      {sheet &&
        createPortal(
          rows.map((row) => (
            <div key={keyOf(row)}>
              {exported.map(({ id, cell }) => (
                <div key={id}>{cell(row)}</div>
              ))}
            </div>
          )),
          sheet,
        )}
    </div>
  );
}

/** A figure goes out as the plain number that it is sorted by, and all else as it is shown. */
function valueIn<Row>(cell: Element | undefined, { kind, sortBy }: Column<Row>, row: Row): CsvCell {
  return kind === "number" && sortBy && !cell?.querySelector("time") ? sortBy(row) : textIn(cell);
}

/** What a cell says, with each time in full and nothing for a dash. */
function textIn(node: Node | undefined): string {
  if (node instanceof HTMLTimeElement) return node.dateTime;
  if (!(node instanceof Element)) return node?.textContent ?? "";
  if (node.hasAttribute("data-repeated")) return "";
  const parts = [...node.childNodes].map((child) => (child instanceof Element ? ` ${textIn(child)} ` : textIn(child)));
  const text = parts.join("").replace(/ +/g, " ").trim();
  return text === "–" ? "" : text;
}
