"use client";

import { createContext, type ReactNode, use } from "react";

export interface Selection {
  keys: ReadonlySet<string>;
  onChange(keys: string[]): void;
}

/** A context, so that a box is ticked at once even where its row is drawn at leisure. */
export const TableSelection = createContext<Selection | undefined>(undefined);

export const SELECT_CELL = "w-px pl-2 sm:pl-4";

export function SelectBox({ label, keys }: { label: string; keys: string[] }): ReactNode {
  const selection = use(TableSelection);
  if (!selection) return null;
  const { keys: selected, onChange } = selection;

  function select(checked: boolean): void {
    const own = new Set(keys);
    onChange([...[...selected].filter((key) => !own.has(key)), ...(checked ? keys : [])]);
  }

  return (
    <input
      type="checkbox"
      aria-label={label}
      className="block"
      checked={keys.every((key) => selected.has(key))}
      onChange={({ target }) => select(target.checked)}
    />
  );
}
