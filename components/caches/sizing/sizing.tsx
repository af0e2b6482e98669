"use client";

import { TrendingUp } from "lucide-react";
import { lazy, type ReactNode, Suspense } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { Columns, EmptyState, Panel, Skeleton, Stat, Stats } from "@/components/ui/layout";
import { Age, Figure } from "@/components/ui/reading";
import { Recommendation } from "@/components/ui/recommendation";
import { Snippet } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { formatDuration } from "@/lib/base/values/duration";
import { formatCount, formatPercent } from "@/lib/base/values/words";
import { type Capability, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import { cachingAnnotation } from "@/lib/features/caches/providers/store-configuration";
import { formatHeap } from "@/lib/features/caches/sizing/advice";
import type { Causes } from "@/lib/features/caches/sizing/curve";
import type { Sizing as SizingView } from "@/lib/features/caches/sizing/endpoint";
import { describeExpiryAdvice, describeStaleness, hasExpiryCurve } from "@/lib/features/caches/sizing/expiry";
import type { Comparison } from "@/lib/features/caches/sizing/prediction";
import type { CacheView } from "@/lib/features/caches/view";
import type { CacheProps } from "../dialogs";
import { useWhyNot } from "../use-why-not";
import { type CurveChartProps, expiryChart, sizeChart } from "./curves";

const CurveChart = lazy(() => import("./chart"));

const CAUSES: [keyof Causes, string][] = [
  ["firstUse", "Key not seen before"],
  ["expiry", "Expired"],
  ["invalidation", "Invalidated"],
  ["bypass", "Bypassed the cache"],
  ["noRow", "No such row"],
];

const COMPARISON_COLUMNS: Column<Comparison>[] = [
  { id: "node", header: "Node", cell: ({ node }) => <span className="whitespace-nowrap font-medium">{node}</span> },
  { id: "changed", header: "Changed", from: "sm", cell: ({ at }) => <Age at={at} /> },
  {
    id: "size",
    header: "Size",
    kind: "number",
    from: "sm",
    cell: ({ fromSize, size }) => `${formatCount(fromSize)} → ${formatCount(size)}`,
  },
  { id: "entries", header: "Entries", kind: "number", from: "lg", cell: ({ entries }) => formatCount(entries) },
  rateColumn("before", "Before"),
  rateColumn("predicted", "Predicted"),
  rateColumn("measured", "Measured"),
];

function rateColumn(id: "before" | "predicted" | "measured", header: string): Column<Comparison> {
  return { id, header, kind: "number", cell: (row) => <Figure value={row[id]} format={formatPercent} /> };
}

export function Sizing({ app, cache }: CacheProps): ReactNode {
  const { entity, unit } = cache;
  const query = useApi("GET /apps/{app}/caches/{entity}/sizing", { app, entity, query: { unit, shared: "true" } });
  return (
    <Loaded query={query}>
      {({ sizing, sources }) => {
        const leftOut = sources.filter(({ reading }) => reading !== "fresh");
        if (!sizing) return <NoCurve reason={leftOut[0]?.reason} />;
        return (
          <>
            {leftOut.map(({ node, reason }) => (
              <Notice key={node} tone="neutral">
                The curve leaves out {node}. <span className="text-muted">{reason}</span>
              </Notice>
            ))}
            <Recommendations app={app} cache={cache} sizing={sizing} />
            {sizing.comparisons.length > 0 && <Outcome comparisons={sizing.comparisons} />}
            {sizing.verdict.kind !== "too-little-data" && <Evidence cache={cache} sizing={sizing} />}
          </>
        );
      }}
    </Loaded>
  );
}

function NoCurve({ reason }: { reason: string | undefined }): ReactNode {
  return (
    <Panel>
      <EmptyState title="There is no curve for this cache">{reason}</EmptyState>
    </Panel>
  );
}

function Recommendations({
  app,
  cache,
  sizing: { verdict, expiryAdvice },
}: CacheProps & { sizing: SizingView }): ReactNode {
  const { kind, title, remarks, advice } = verdict;
  const { entity, unit } = cache;
  const whyNot = useWhyNot(app, cache);
  const expiry = expiryAdvice && formatDuration(expiryAdvice.expiryMs);

  function applyButton(
    capability: Capability,
    title: string,
    label: string,
    change: { size: number } | { expiry: string },
  ): ReactNode {
    const request = { kind: "cache.configure", entity, unit, ...change } as const;
    return (
      <GuardedButton
        needs="operator"
        app={app}
        look={capability === "resize" || !advice ? "primary" : undefined}
        icon={TrendingUp}
        disabledBecause={whyNot(capability)}
        opens={<ActionDialog app={app} title={title} verb="Apply" request={request} />}
      >
        {label}
      </GuardedButton>
    );
  }

  return (
    <Panel>
      <div className="divide-y">
        <Recommendation tone={kind === "enough" ? "good" : advice ? "warn" : "neutral"} title={title} remarks={remarks}>
          {advice &&
            (cache.type === "NONE" ? (
              <div className="w-full max-w-lg">
                <Snippet label="the annotation">{cachingAnnotation(cache, advice.size)}</Snippet>
              </div>
            ) : (
              applyButton("resize", `Resize the ${entity} cache`, `Apply size ${formatCount(advice.size)}`, {
                size: advice.size,
              })
            ))}
        </Recommendation>
        {expiryAdvice && expiry && (
          <Recommendation
            tone="warn"
            title={describeExpiryAdvice(expiryAdvice, cache)}
            remarks={[describeStaleness(expiryAdvice)]}
          >
            {applyButton("expiry", `Extend the expiry of ${entity}`, `Apply expiry ${expiry}`, { expiry })}
          </Recommendation>
        )}
      </div>
    </Panel>
  );
}

function Outcome({ comparisons }: Pick<SizingView, "comparisons">): ReactNode {
  return (
    <Panel title="Predicted and measured">
      <Table
        label="Predicted and measured"
        rows={comparisons}
        columns={COMPARISON_COLUMNS}
        keyOf={({ node }) => node}
      />
      <Footnote>
        A cache that has just grown misses until it has filled, so the measured hit rate covers only the later half of
        the time since the change, and at most five minutes.
      </Footnote>
    </Panel>
  );
}

function CurvePanel({ chart, children }: { chart: CurveChartProps; children: ReactNode }): ReactNode {
  return (
    <Panel title={chart.title}>
      <div className="h-72 pt-2 pb-1">
        <Suspense fallback={<Skeleton />}>
          <CurveChart {...chart} />
        </Suspense>
      </div>
      <Footnote>{children}</Footnote>
    </Panel>
  );
}

function Evidence({ cache, sizing }: { cache: CacheView; sizing: SizingView }): ReactNode {
  const { samples, entryBytes, sharpFrom, causes } = sizing.curve;
  const isOwn = isApplicationCache(cache);
  const expiries = hasExpiryCurve(cache, cache.spread?.nodes ?? cache.nodes.length)
    ? expiryChart(sizing, cache.expiryMs)
    : undefined;
  const bySize = (
    <CurvePanel chart={sizeChart(sizing)}>
      From about {formatCount(samples)} sampled lookups on a node, the recent ones counting most.
      {entryBytes !== null && ` Below each size is its heap on one node, at about ${formatHeap(entryBytes)} an entry.`}
      {sharpFrom > 1 && ` The sample is too small for sizes below ${formatCount(sharpFrom)}.`}
    </CurvePanel>
  );
  return (
    <>
      {expiries ? (
        <Columns of={2}>
          {bySize}
          <CurvePanel chart={expiries}>
            At the present size. The curve grows with time, because an expiry is drawn once the cache has been watched
            for three times as long.
          </CurvePanel>
        </Columns>
      ) : (
        bySize
      )}
      <Panel title="Lookups that miss at any size">
        <Stats>
          {CAUSES.filter(([cause]) => !isOwn || (cause !== "bypass" && cause !== "noRow")).map(([cause, label]) => (
            <Stat key={cause} label={isOwn && cause === "invalidation" ? "Evicted or never stored" : label}>
              {formatPercent(causes[cause])}
            </Stat>
          ))}
        </Stats>
      </Panel>
    </>
  );
}
