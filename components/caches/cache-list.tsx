"use client";

import { SlidersHorizontal } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { CoverageTable } from "@/components/coverage/coverage";
import { NothingReported, StockNotice } from "@/components/nodes/setup";
import { cacheHref, TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { SourceNotices, StaleBadge } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { counted, formatCount } from "@/lib/base/values/words";
import type { Source } from "@/lib/engine/fleet/combine";
import { can, isApplicationCache, whyNotWithoutConnector } from "@/lib/features/caches/model/capabilities";
import type { CacheView } from "@/lib/features/caches/view";
import { BulkActions } from "./bulk-actions";
import { figureColumns } from "./columns";
import { ConfigureDialog } from "./configure-dialog";
import type { CachesProps } from "./dialogs";
import { QueryCaches } from "./query-caches";
import { useSelection } from "./selection";
import { AdviceList } from "./sizing/advice-list";

function columnsFor(app: string, caches: CacheView[]): Column<CacheView>[] {
  const hasOwn = caches.some(isApplicationCache);
  return [
    {
      id: "entity",
      header: hasOwn ? "Cache" : "Entity",
      sortBy: ({ entity }) => entity,
      cell: (cache) => (
        <Cell>
          <Link href={cacheHref(app, cache)} className="link name-cell font-medium">
            {cache.entity}
          </Link>
          {caches.some((other) => other !== cache && other.entity === cache.entity) && (
            <span className="text-muted lg:hidden">{cache.unit}</span>
          )}
          {cache.differs.length > 0 && <Badge tone="warn">nodes differ</Badge>}
          {cache.spread?.outliers ? <Badge>{counted(cache.spread.outliers, "outlier")}</Badge> : null}
          {cache.shared && <Badge>shared</Badge>}
          {cache.onTrial && <Badge>trial</Badge>}
          {cache.stale ? <Badge tone="warn">{formatCount(cache.stale)} stale</Badge> : null}
          <StaleBadge {...cache} />
        </Cell>
      ),
    },
    {
      id: "unit",
      header: hasOwn ? "Unit or manager" : "Unit",
      from: "lg",
      sortBy: ({ unit }) => unit,
      cell: ({ unit }) => <span className="text-muted">{unit}</span>,
    },
    ...figureColumns(caches),
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: (cache) => (
        <GuardedButton
          needs="operator"
          app={app}
          small
          look="quiet"
          icon={SlidersHorizontal}
          aria-label={`Configure ${cache.entity}`}
          disabledBecause={whyNotConfigurable(cache)}
          opens={<ConfigureDialog app={app} caches={[cache]} />}
        >
          <span className="hidden xl:inline">Configure</span>
        </GuardedButton>
      ),
    },
  ];
}

function whyNotConfigurable(cache: CacheView): string | undefined {
  if (can(cache, "resize") || can(cache, "expiry")) return undefined;
  if (!cache.connector) return whyNotWithoutConnector(cache);
  return cache.type === "NONE"
    ? `${cache.entity} is not cached.`
    : "Nothing of it can change while it runs. Its Settings tab says why.";
}

function keyOf({ unit, entity }: CacheView): string {
  return `${unit}/${entity}`;
}

export function CacheList(): ReactNode {
  const app = useSegment("app");
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const named = ({ entity }: { entity: string }): boolean => entity.toLowerCase().includes(search.trim().toLowerCase());
  return (
    <Page
      title="Caches"
      description="Size is per node; counts are for all nodes; rates are of the last half minute."
      controls={<SearchBox label="Filter caches" value={search} onChange={setSearch} />}
    >
      <Loaded query={useApi("GET /apps/{app}/caches", { app, query: { nodes: "none" } })}>
        {({ items, sources, nodeCount }) => {
          const usage = <Usage app={app} caches={items} sources={sources} named={named} />;
          const unconnected = items.filter(({ connector }) => !connector);
          return (
            <>
              <SourceNotices sources={sources} nodeCount={nodeCount} />
              {unconnected.some((cache) => !isApplicationCache(cache)) && (
                <StockNotice missing="Hits, misses, expiry, staleness checks and type changes" />
              )}
              {unconnected.some(isApplicationCache) && (
                <Notice tone="neutral">{whyNotWithoutConnector({ kind: "application" })}</Notice>
              )}
              {unconnected.length < items.length ? (
                <Tabs
                  label="Views of the caches"
                  tabs={[
                    { id: "usage", label: "Usage", content: usage },
                    { id: "advice", label: TABS.caches.advice, content: <AdviceList app={app} named={named} /> },
                    ...(items.every(isApplicationCache)
                      ? []
                      : [
                          {
                            id: "freshness",
                            label: TABS.caches.freshness,
                            content: <CoverageTable app={app} named={named} />,
                          },
                        ]),
                  ]}
                />
              ) : (
                usage
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function Usage({
  app,
  caches,
  sources,
  named,
}: CachesProps & { sources: Source[]; named(cache: CacheView): boolean }): ReactNode {
  const selection = useSelection();
  const chosen = caches.filter((cache) => selection.keys.has(keyOf(cache)));
  return (
    <>
      <Panel>
        <Table
          label="Caches"
          rows={caches.filter(named)}
          columns={columnsFor(app, caches)}
          keyOf={keyOf}
          selection={{ ...selection, nameOf: ({ entity }) => entity }}
          defaultSort={caches.some(({ hits }) => hits !== null) ? "-missRate" : "-entries"}
          dimmed={({ reading }) => reading === "stale"}
          empty={
            caches.length > 0 ? (
              <EmptyState title="No cache has that name">Clear the filter to see them all.</EmptyState>
            ) : (
              <NothingReported what="caches" sources={sources} />
            )
          }
        />
      </Panel>
      <QueryCaches app={app} />
      {chosen.length > 0 && <BulkActions app={app} caches={chosen} onClear={() => selection.onChange([])} />}
    </>
  );
}
