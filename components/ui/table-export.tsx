"use client";

import { Download } from "lucide-react";
import type { ReactNode } from "react";
import type { CsvCell } from "@/lib/core/values/csv";
import { Button } from "./button";

interface TableExportProps {
  label: string;
  rows(): CsvCell[][];
}

export function TableExport({ label, rows }: TableExportProps): ReactNode {
  async function download(): Promise<void> {
    const { CSV_START, csvRows } = await import("@/lib/core/values/csv");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([CSV_START + csvRows(rows())], { type: "text/csv" }));
    link.download = `${label.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
    link.click();
    URL.revokeObjectURL(link.href);
  }
  return (
    <div className="flex justify-end border-t px-2 py-0.5">
      <Button
        look="quiet"
        small
        icon={Download}
        title={`Download the rows of "${label}" that are shown`}
        onClick={download}
      >
        CSV
      </Button>
    </div>
  );
}

/** What a cell says, with each time in full and nothing for a dash. */
export function textIn(node: Node | undefined): string {
  if (node instanceof HTMLTimeElement) return node.dateTime;
  if (!(node instanceof Element)) return node?.textContent ?? "";
  const parts = [...node.childNodes].map((child) => (child instanceof Element ? ` ${textIn(child)} ` : textIn(child)));
  const text = parts.join("").replace(/ +/g, " ").trim();
  return text === "–" ? "" : text;
}
