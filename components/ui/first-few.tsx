"use client";

import { type ReactNode, useState } from "react";
import { formatCount } from "@/lib/base/values/words";
import { Button } from "./button";

const MORE_AT_ONCE = 50;

/** The start of a list that can grow with the fleet, and a footer that shows more of it. */
export function useFirstFew<Item>(items: Item[], few: number): { shown: Item[]; more: ReactNode } {
  const [count, setCount] = useState(few);
  const hidden = items.length - count;
  const more = (hidden > 0 || count > few) && (
    <div className="flex items-center justify-between gap-3 border-t py-1 pr-2 pl-4 text-muted text-xs">
      {formatCount(Math.min(count, items.length))} of {formatCount(items.length)}
      <Button look="quiet" small onClick={() => setCount(hidden > 0 ? count + MORE_AT_ONCE : few)}>
        {hidden > 0 ? `Show ${formatCount(Math.min(hidden, MORE_AT_ONCE))} more` : "Show fewer"}
      </Button>
    </div>
  );
  return { shown: items.slice(0, count), more };
}
