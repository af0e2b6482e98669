"use client";

import { clsx } from "clsx";
import { Search } from "lucide-react";
import { parseAsString, useQueryStates } from "nuqs";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "./button";
import { CONTROL } from "./fields";

interface FilterProps {
  label: string;
  value: string;
  onChange(value: string): void;
}

export function SearchBox({ label, value, onChange }: FilterProps): ReactNode {
  return (
    <span className="relative">
      <Search aria-hidden className="absolute top-2 left-2.5 size-4 text-muted" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        className={clsx(CONTROL, "w-64 max-w-full pl-8")}
      />
    </span>
  );
}

export function FilterSelect({
  label,
  all,
  options,
  value,
  onChange,
}: FilterProps & { all: string; options: readonly string[] }): ReactNode {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
      className={clsx(CONTROL, "max-w-48 px-1.5")}
    >
      <option value="">{all}</option>
      {options.map((option) => (
        <option key={option} value={option}>
          {option}
        </option>
      ))}
    </select>
  );
}

/** A value once typing has paused, for a filter that costs a request. */
export function useSettled<T>(value: T, pauseMs = 200): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), pauseMs);
    return () => clearTimeout(timer);
  }, [value, pauseMs]);
  return settled;
}

interface PagerProps {
  cursor: string;
  nextCursor: string | undefined;
  onChange(cursor: string): void;
}

export function Pager({ cursor, nextCursor, onChange }: PagerProps): ReactNode {
  if (!cursor && !nextCursor) return null;
  return (
    <nav aria-label="Pages" className="flex justify-end gap-2 border-t px-4 py-2">
      <Button small disabledBecause={cursor ? undefined : "These are the newest."} onClick={() => onChange("")}>
        Newest
      </Button>
      <Button
        small
        disabledBecause={nextCursor ? undefined : "These are the oldest."}
        onClick={() => onChange(nextCursor ?? "")}
      >
        Older
      </Button>
    </nav>
  );
}

interface PagedFilters<Name extends string> {
  values: Record<Name | "cursor", string>;
  set(changes: Partial<Record<Name, string>>): void;
  bind(name: Name): Omit<FilterProps, "label">;
  pager: Omit<PagerProps, "nextCursor">;
}

/** A list's filters and its page, kept in the address. Changing a filter returns to the first page. */
export function usePagedFilters<Name extends string>(...names: Name[]): PagedFilters<Name> {
  const [state, setState] = useQueryStates(
    Object.fromEntries([...names, "cursor"].map((name) => [name, parseAsString.withDefault("")])),
  );
  const values = state as PagedFilters<Name>["values"];
  return {
    values,
    set: (changes) => setState({ ...changes, cursor: "" }),
    bind: (name) => ({ value: values[name], onChange: (value) => setState({ [name]: value, cursor: "" }) }),
    pager: { cursor: values.cursor, onChange: (cursor) => setState({ cursor }, { history: "push" }) },
  };
}
