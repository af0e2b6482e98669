import { Lock } from "lucide-react";
import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import type { Off } from "@/lib/features/mbeans/off";

export function OffMark({ because }: Off): ReactNode {
  return (
    <span className="flex items-start gap-1.5 text-muted">
      <Lock aria-hidden className="mt-1 size-3 shrink-0" />
      Off. {because}.
    </span>
  );
}

/** Said once above a list, however many of its members are off. */
export function OffNote({ what, members }: { what: string; members: (Off | undefined)[] }): ReactNode {
  const example = members.find(Boolean);
  return (
    example && (
      <p className="border-b bg-canvas px-4 py-2 text-muted text-xs leading-5">
        {what} To allow one, add its pattern to the console's <Code>BEANDECK_MBEAN_ALLOW</Code> and restart it:{" "}
        <span className="select-all text-ink">
          <Code>{example.allowWith}</Code>
        </span>
      </p>
    )
  );
}
