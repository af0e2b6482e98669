import type { ReactNode } from "react";
import { Notice } from "@/components/ui/status";
import type { App } from "@/lib/services/nodes/app-endpoints";
import { verdictOn } from "./verdict-text";

export function Verdict({ apps }: { apps: App[] }): ReactNode {
  const { tone, headline, tally } = verdictOn(apps);
  return (
    <Notice tone={tone}>
      <p className="font-semibold text-base leading-5">{headline}</p>
      <p className="mt-0.5">{tally}</p>
    </Notice>
  );
}
