import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/status";
import { detailOf, type RuleChange } from "@/lib/features/tokens/claims/differences";

const TONES: Record<RuleChange["kind"], Tone> = { added: "good", removed: "bad", changed: "warn", moved: "neutral" };

export function RuleChanges({ title, changes }: { title: string; changes: RuleChange[] }): ReactNode {
  return (
    <section aria-label={title} className="flex flex-col gap-2">
      <h3 className="font-medium text-muted text-xs">{title}</h3>
      {changes.length === 0 && <p className="text-muted">The rules are the same.</p>}
      <ul className="flex flex-col gap-1.5 empty:hidden">
        {changes.map((change, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: two rules can be equal, and a line has no state
          <li key={index} className="flex items-baseline gap-2">
            <span className="w-18 shrink-0">
              <Badge tone={TONES[change.kind]}>{change.kind}</Badge>
            </span>
            <span className="wrap-anywhere min-w-0">
              <span className="font-medium">{change.rule.claim}:</span>{" "}
              <span className="text-muted">{detailOf(change)}</span>
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}
