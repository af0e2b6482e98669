"use client";

import { Tooltip } from "radix-ui";
import type { ReactElement, ReactNode } from "react";

export function Hint({ text, children }: { text: string | undefined; children: ReactElement }): ReactNode {
  return (
    <Tooltip.Provider delayDuration={200} disableHoverableContent>
      <Tooltip.Root>
        <Tooltip.Trigger asChild>{children}</Tooltip.Trigger>
        {text !== undefined && (
          <Tooltip.Portal>
            <Tooltip.Content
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
