import type { ReactNode } from "react";
import { type ChartLine, strokeOf } from "./chart-data";

/** A chart's line in its legend or its readout. */
export function LineName({ line }: { line: ChartLine }): ReactNode {
  // A line that several retired nodes share has the word in its name.
  const needsNote = line.retired && !line.name.startsWith("retired ");
  return (
    <span className="flex items-center gap-1.5">
      <span aria-hidden className="h-0.5 w-2.5 shrink-0 bg-current" style={strokeOf(line)} />
      {line.name}
      {needsNote && " (retired)"}
    </span>
  );
}
