"use client";

import { Tooltip } from "radix-ui";
import { type ReactElement, type ReactNode, useState } from "react";

export function Hint({ text, children }: { text: string | undefined; children: ReactElement }): ReactNode {
  const [open, setOpen] = useState(false);
  // Radix closes it at any scroll, and the keyboard scrolls the page to reach what is out of view.
  const [heldByKeyboard, hold] = useState(false);
  return (
    <Tooltip.Provider delayDuration={200} disableHoverableContent>
      <Tooltip.Root open={open || heldByKeyboard} onOpenChange={setOpen}>
        <Tooltip.Trigger
          asChild
          onFocus={({ currentTarget }) => hold(text !== undefined && currentTarget.matches(":focus-visible"))}
          onBlur={() => hold(false)}
        >
          {children}
        </Tooltip.Trigger>
        {text !== undefined && (
          <Tooltip.Portal>
            <Tooltip.Content
              onEscapeKeyDown={() => hold(false)}
              sideOffset={6}
              collisionPadding={8}
              className="z-50 max-w-72 rounded-md bg-ink px-2 py-1 text-canvas text-xs"
            >
              {text}
            </Tooltip.Content>
          </Tooltip.Portal>
        )}
      </Tooltip.Root>
    </Tooltip.Provider>
  );
}
