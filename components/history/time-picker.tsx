"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Segments } from "@/components/ui/segments";
import { RANGE_NAMES, type Range } from "@/lib/engine/history/ranges";

const range = parseAsStringLiteral(RANGE_NAMES).withDefault("5m");

export function useRange(): Range {
  return useQueryState("range", range)[0];
}

/** The page's one time range. It is kept in the URL, where every chart reads it. */
export function TimePicker(): ReactNode {
  const [current, choose] = useQueryState("range", range);
  return <Segments label="Time range" options={RANGE_NAMES} value={current} onChange={choose} />;
}
