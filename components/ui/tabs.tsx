"use client";

import { useQueryState } from "nuqs";
import { Tabs as Radix } from "radix-ui";
import type { ReactNode } from "react";

export interface Tab {
  /** Also its name in the address. */
  id: string;
  label: string;
  badge?: ReactNode;
  content: ReactNode;
}

/** Only the open tab is mounted, so the others ask the JVMs for nothing. */
export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): ReactNode {
  const [chosen, choose] = useQueryState("tab", { history: "push" });
  const open = tabs.find(({ id }) => id === chosen) ?? tabs[0];
  return (
    <Radix.Root value={open?.id} onValueChange={choose} className="flex flex-col gap-4">
      <Radix.List
        aria-label={label}
        className="flex gap-1 overflow-x-auto sm:gap-2 shadow-[inset_0_-1px_var(--color-line)]"
      >
        {tabs.map((tab) => (
          <Radix.Trigger
            key={tab.id}
            value={tab.id}
            className="-outline-offset-2! flex h-9 shrink-0 items-center gap-1.5 border-transparent border-b-2 px-2 font-medium text-muted hover:text-ink data-[state=active]:border-accent data-[state=active]:text-ink"
          >
            {tab.label}
            {tab.badge}
          </Radix.Trigger>
        ))}
      </Radix.List>
      {open && (
        <Radix.Content value={open.id} tabIndex={-1} className="flex flex-col gap-4 outline-none">
          {open.content}
        </Radix.Content>
      )}
    </Radix.Root>
  );
}
