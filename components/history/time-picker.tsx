"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import { ToggleGroup } from "radix-ui";
import type { ReactNode } from "react";
import { RANGE_NAMES, type Range } from "@/lib/core/history/ranges";

const range = parseAsStringLiteral(RANGE_NAMES).withDefault("5m");

export function useRange(): Range {
  return useQueryState("range", range)[0];
}

/** The page's one time range. It lives in the address, where every chart reads it. */
export function TimePicker(): ReactNode {
  const [current, choose] = useQueryState("range", range);
  return (
    <ToggleGroup.Root
      type="single"
      aria-label="Time range"
      value={current}
      onValueChange={(value) => choose(range.parse(value) ?? current)}
      className="flex h-8 rounded-md border border-edge bg-surface p-0.5"
    >
      {RANGE_NAMES.map((name) => (
        <ToggleGroup.Item
          key={name}
          value={name}
          className="rounded px-2 text-muted text-xs hover:text-ink data-[state=on]:bg-raised data-[state=on]:font-medium data-[state=on]:text-ink"
        >
          {name}
        </ToggleGroup.Item>
      ))}
    </ToggleGroup.Root>
  );
}
