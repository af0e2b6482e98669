import { useRef, useState } from "react";

const HOLD_MS = 1_500;

interface SteadyRows<Row> {
  rows: Row[];
  hold(): void;
  release(): void;
}

/** Keeps a live table's rows in place while the pointer moves over them, so that a click lands on the row it aimed at. */
export function useSteadyRows<Row>(rows: Row[], keyOf: (row: Row) => string): SteadyRows<Row> {
  const [held, setHeld] = useState<Row[]>();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const current = held && new Map(rows.map((row) => [keyOf(row), row]));

  function release(): void {
    clearTimeout(timer.current);
    setHeld(undefined);
  }

  function hold(): void {
    clearTimeout(timer.current);
    timer.current = setTimeout(release, HOLD_MS);
    if (!held) setHeld(rows);
  }

  return { rows: held ? held.map((row) => current?.get(keyOf(row)) ?? row) : rows, hold, release };
}
