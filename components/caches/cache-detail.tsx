"use client";

import { Eraser, RefreshCw, ShieldCheck, SlidersHorizontal } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { HistoryChart } from "@/components/history/history-chart";
import { TimePicker } from "@/components/history/time-picker";
import { nodeColumn } from "@/components/nodes/node-column";
import { useSegment } from "@/components/shell/route-params";
import { formatRate } from "@/components/ui/format";
import { Columns, EmptyState, Page, Panel, Stat, Stats, Toolbar } from "@/components/ui/layout";
import { Figure, SourceNotices } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import { Cell, Table } from "@/components/ui/table";
import { seriesKey } from "@/lib/core/history/metric";
import { formatDuration } from "@/lib/core/values/duration";
import { counted, formatPercent, listed } from "@/lib/core/values/words";
import { CACHE_METRICS } from "@/lib/features/caches/metrics";
import type { CacheView } from "@/lib/features/caches/view";
import { FIGURE_COLUMNS, missesPerSecond } from "./columns";
import { type CacheDialogProps, ConfigureDialog, InvalidateDialog, RefreshDialog, VerifyDialog } from "./dialogs";

export function CacheDetail(): ReactNode {
  const app = useSegment("app");
  const entity = useSegment("entity");
  const [unit] = useQueryState("unit");
  const caches = useApi("GET /apps/{app}/caches", { app });
  const cache = caches.data?.items.find((each) => each.entity === entity && (unit === null || each.unit === unit));
  return (
    <Page
      title={entity}
      description={cache && <Traits {...cache} />}
      controls={cache && <Actions app={app} cache={cache} />}
    >
      <Loaded query={caches}>
        {({ sources }) => (
          <>
            <SourceNotices sources={sources} />
            {cache ? (
              <Figures app={app} cache={cache} />
            ) : (
              <EmptyState title="No node reports this entity">The Caches page lists those that {app} has.</EmptyState>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Traits({ class: className, unit, versioned, referrers }: CacheView): ReactNode {
  return (
    <Cell>
      <Code>{className}</Code>
      <Badge>unit {unit}</Badge>
      {versioned ? <Badge>@Version</Badge> : <Badge tone="warn">no @Version</Badge>}
      {referrers.length > 0 && <Badge>referred to by {listed(referrers, 2)}</Badge>}
    </Cell>
  );
}

function Actions(props: CacheDialogProps): ReactNode {
  const guard = { needs: "operator", app: props.app } as const;
  return (
    <>
      <GuardedButton {...guard} icon={ShieldCheck} opens={<VerifyDialog {...props} />}>
        Check
      </GuardedButton>
      <GuardedButton {...guard} icon={RefreshCw} opens={<RefreshDialog {...props} />}>
        Refresh
      </GuardedButton>
      <GuardedButton {...guard} icon={Eraser} opens={<InvalidateDialog {...props} />}>
        Invalidate
      </GuardedButton>
      <GuardedButton {...guard} icon={SlidersHorizontal} look="primary" opens={<ConfigureDialog {...props} />}>
        Configure
      </GuardedButton>
    </>
  );
}

function hitRate([hits = 0, misses = 0]: number[]): number | null {
  return hits + misses > 0 ? hits / (hits + misses) : null;
}

function Figures({ app, cache }: CacheDialogProps): ReactNode {
  const labels = { unit: cache.unit, entity: cache.entity };
  const hits = seriesKey(CACHE_METRICS.hits, labels);
  const misses = seriesKey(CACHE_METRICS.misses, labels);
  const note = (setting: CacheView["differs"][number], otherwise: string): ReactNode =>
    cache.differs.includes(setting) ? <span className="text-warn">nodes differ</span> : otherwise;
  return (
    <>
      <Panel>
        <Stats>
          <Stat label="Hit rate" note="in the last half minute">
            <Figure value={cache.hitRate} format={formatPercent} />
          </Stat>
          <Stat label="Misses a second" note="go to the database">
            <Figure value={missesPerSecond(cache)} format={formatRate} />
          </Stat>
          <Stat
            label="Entries"
            note={`on ${counted(cache.nodes.filter(({ reading }) => reading === cache.reading).length, "node")}`}
          >
            <Figure value={cache.entries} />
          </Stat>
          <Stat label="Type" note={note("type", "")}>
            {cache.type}
          </Stat>
          <Stat label="Size" note={note("size", "on each node")}>
            <Figure value={cache.size} />
          </Stat>
          <Stat label="Expiry" note={note("expiryMs", "")}>
            {cache.expiryMs === null ? "None" : formatDuration(cache.expiryMs)}
          </Stat>
        </Stats>
      </Panel>
      <Toolbar>
        <TimePicker />
        <span className="text-muted text-xs">A dashed line marks a change made from the console.</span>
      </Toolbar>
      <HistoryChart app={app} title="Hit rate" scale="ratio" series={[hits, misses]} combine={hitRate} />
      <Columns of={2}>
        <HistoryChart app={app} title="Misses a second" scale="rate" series={[misses]} />
        <HistoryChart app={app} title="Entries" scale="count" series={[seriesKey(CACHE_METRICS.entries, labels)]} />
      </Columns>
      <Panel title="By node">
        <Table
          label="By node"
          rows={cache.nodes}
          columns={[nodeColumn, ...FIGURE_COLUMNS]}
          keyOf={({ node }) => node}
          defaultSort="node"
          dimmed={({ reading }) => reading === "stale"}
        />
      </Panel>
    </>
  );
}
