"use client";

import { clsx } from "clsx";
import { ToggleGroup } from "radix-ui";
import type { ReactNode } from "react";
import { CONTROL } from "./fields";

interface SegmentsProps<Option> {
  label: string;
  options: readonly Option[];
  value: Option;
  onChange(value: NoInfer<Option>): void;
}

/** More text than this does not fit side by side on a phone. */
const MAX_CHARACTERS = 36;

/** One of a few options side by side, or of many in a list. */
export function Segments<Option extends string>({ label, options, value, onChange }: SegmentsProps<Option>): ReactNode {
  const choose = (chosen: string): void => onChange(options.find((option) => option === chosen) ?? value);
  if (options.join("  ").length > MAX_CHARACTERS) {
    return (
      <select
        aria-label={label}
        value={value}
        onChange={({ target }) => choose(target.value)}
        className={clsx(CONTROL, "max-w-56 px-1.5")}
      >
        {options.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    );
  }
  return (
    <ToggleGroup.Root
      type="single"
      aria-label={label}
      value={value}
      onValueChange={choose}
      className="flex h-8 rounded-md border border-edge bg-surface p-0.5"
    >
      {options.map((option) => (
        <ToggleGroup.Item
          key={option}
          value={option}
          className="whitespace-nowrap rounded px-2 text-muted text-xs hover:text-ink data-[state=on]:bg-raised data-[state=on]:font-medium data-[state=on]:text-ink"
        >
          {option}
        </ToggleGroup.Item>
      ))}
    </ToggleGroup.Root>
  );
}
