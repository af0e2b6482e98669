"use client";

import { TrendingUp } from "lucide-react";
import { lazy, type ReactNode, Suspense } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { EmptyState, Panel, Skeleton, Stat, Stats } from "@/components/ui/layout";
import { Age, Figure } from "@/components/ui/reading";
import { Notice, ToneIcon } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { formatCount, formatPercent } from "@/lib/base/values/words";
import { formatHeap } from "@/lib/features/caches/sizing/advice";
import type { Causes } from "@/lib/features/caches/sizing/curve";
import type { Sizing as SizingView } from "@/lib/features/caches/sizing/endpoint";
import type { Comparison } from "@/lib/features/caches/sizing/prediction";
import type { CacheProps } from "../dialogs";

const SizingChart = lazy(() => import("./chart"));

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
  if (cache.type === "NONE")
    return <NoCurve reason={`${entity} is not kept in the shared cache, so it has no size to choose.`} />;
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
            <Recommendation app={app} cache={cache} verdict={sizing.verdict} />
            {sizing.comparisons.length > 0 && <Outcome comparisons={sizing.comparisons} />}
            {sizing.verdict.kind !== "too-little-data" && <Evidence {...sizing} />}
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

function Recommendation({ app, cache, verdict }: CacheProps & Pick<SizingView, "verdict">): ReactNode {
  const { kind, title, remarks, advice } = verdict;
  const { entity, unit } = cache;
  return (
    <Panel>
      <div className="flex flex-wrap items-center justify-between gap-x-6 gap-y-3 px-4 py-3">
        <div className="flex min-w-0 flex-1 basis-80 gap-2">
          <span className="mt-0.5">
            <ToneIcon tone={kind === "enough" ? "good" : advice ? "warn" : "neutral"} />
          </span>
          <div className="min-w-0">
            <h2 className="font-semibold text-base">{title}</h2>
            {remarks.map((remark) => (
              <p key={remark} className="text-muted">
                {remark}
              </p>
            ))}
          </div>
        </div>
        {advice && (
          <GuardedButton
            needs="operator"
            app={app}
            look="primary"
            icon={TrendingUp}
            opens={
              <ActionDialog
                app={app}
                title={`Resize the ${entity} cache`}
                verb="Apply"
                request={{ kind: "cache.configure", entity, unit, size: advice.size }}
              />
            }
          >
            Apply size {formatCount(advice.size)}
          </GuardedButton>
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

function Evidence(sizing: SizingView): ReactNode {
  const { samples, entryBytes, sharpFrom, causes } = sizing.curve;
  return (
    <>
      <Panel title="Hit rate against size">
        <div className="h-72 pt-2 pb-1">
          <Suspense fallback={<Skeleton />}>
            <SizingChart {...sizing} />
          </Suspense>
        </div>
        <Footnote>
          From about {formatCount(samples)} sampled lookups on a node, the recent ones counting most.
          {entryBytes !== null &&
            ` Below each size is its heap on one node, at about ${formatHeap(entryBytes)} an entry.`}
          {sharpFrom > 1 && ` The sample is too small for sizes below ${formatCount(sharpFrom)}.`}
        </Footnote>
      </Panel>
      <Panel title="Lookups that miss at any size">
        <Stats>
          {CAUSES.map(([cause, label]) => (
            <Stat key={cause} label={label}>
              {formatPercent(causes[cause])}
            </Stat>
          ))}
        </Stats>
      </Panel>
    </>
  );
}
