import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { FixButton } from "@/components/findings/fix-button";
import { cacheHref } from "@/components/shell/links";
import { Footnote } from "@/components/ui/facts";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Dash } from "@/components/ui/reading";
import { Snippet } from "@/components/ui/snippet";
import { formatWaiting } from "@/lib/features/caches/sizing/advice";
import type { RankedAdvice } from "@/lib/features/caches/sizing/ranking";

export function AdviceList({ app, named }: { app: string; named(advice: RankedAdvice): boolean }): ReactNode {
  return (
    <Panel>
      <Loaded query={useApi("GET /apps/{app}/cache-advice", { app })}>
        {({ items }) =>
          items.some(named) ? (
            <>
              <ol aria-label="Advice" className="divide-y">
                {items.filter(named).map((advice) => (
                  <Row key={`${advice.kind} ${advice.unit}/${advice.entity}`} app={app} advice={advice} />
                ))}
              </ol>
              <Footnote>
                The time is how much less all threads would wait for misses in each second. These are estimates from a
                sample of the recent lookups.
              </Footnote>
            </>
          ) : (
            <EmptyState title="There is no advice yet">
              A larger size, a longer expiry or a cache for an entity is listed here once a few hundred lookups show
              that it would help.
            </EmptyState>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Row({ app, advice }: { app: string; advice: RankedAdvice }): ReactNode {
  const { entity, title, caution, savedMs, action, snippet } = advice;
  return (
    <li className="flex flex-wrap items-start gap-x-4 gap-y-2 px-4 py-3">
      <p className="w-16 shrink-0 tabular-nums">
        <span className="block font-semibold">{savedMs === null ? <Dash /> : formatWaiting(savedMs)}</span>
        <span className="text-muted text-xs">a second</span>
      </p>
      <div className="wrap-anywhere min-w-0 flex-1 basis-52">
        <Link href={cacheHref(app, advice, "sizing")} className="link font-medium">
          {entity}
        </Link>
        <p>{title}.</p>
        {caution && <p className="text-muted">{caution}</p>}
        {snippet && (
          <div className="mt-2 max-w-2xl">
            <Snippet label={snippet.label}>{snippet.text}</Snippet>
          </div>
        )}
      </div>
      {action && (
        <div className="max-sm:ml-20">
          <FixButton app={app} action={action} />
        </div>
      )}
    </li>
  );
}
